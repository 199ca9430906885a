"""The first format version."""

revision = "1"
down_revision = None

SCRIPT = """
CREATE TABLE document (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    source_format TEXT,
    source_data TEXT
);
CREATE TABLE edit (
    id INTEGER NOT NULL,
    title TEXT NOT NULL,
    created FLOAT NOT NULL,
    undone BOOLEAN NOT NULL,
    sentence_id INTEGER,
    token INTEGER NOT NULL,
    layer_id INTEGER,
    PRIMARY KEY (id)
);
CREATE INDEX edit_undone ON edit (undone);
CREATE TABLE layer (
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    removed BOOLEAN NOT NULL,
    PRIMARY KEY (id)
);
CREATE TABLE memory (
    "key" TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY ("key")
);
CREATE TABLE edit_part (
    edit_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    table_name TEXT NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (edit_id, number),
    FOREIGN KEY(edit_id) REFERENCES edit (id) ON DELETE CASCADE
);
CREATE TABLE model (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    layer_id INTEGER NOT NULL,
    name TEXT NOT NULL,
    created FLOAT NOT NULL,
    automatic BOOLEAN NOT NULL,
    chosen BOOLEAN NOT NULL,
    complete BOOLEAN NOT NULL,
    facts TEXT NOT NULL,
    tag_ids TEXT NOT NULL,
    FOREIGN KEY(layer_id) REFERENCES layer (id)
);
CREATE TABLE sentence (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    document_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    length INTEGER NOT NULL,
    folded TEXT NOT NULL,
    tokens TEXT NOT NULL,
    FOREIGN KEY(document_id) REFERENCES document (id)
);
CREATE INDEX sentence_outline ON sentence (document_id, position, length);
CREATE TABLE tag (
    id INTEGER NOT NULL,
    layer_id INTEGER NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    colour TEXT NOT NULL,
    hotkey TEXT NOT NULL,
    slot INTEGER NOT NULL,
    position INTEGER NOT NULL,
    removed BOOLEAN NOT NULL,
    merged_into INTEGER,
    PRIMARY KEY (id),
    FOREIGN KEY(layer_id) REFERENCES layer (id)
);
CREATE TABLE dismissal (
    sentence_id INTEGER NOT NULL,
    layer_id INTEGER NOT NULL,
    token INTEGER NOT NULL,
    word TEXT NOT NULL,
    code INTEGER NOT NULL,
    PRIMARY KEY (sentence_id, layer_id, token),
    FOREIGN KEY(sentence_id) REFERENCES sentence (id),
    FOREIGN KEY(layer_id) REFERENCES layer (id)
)
 WITHOUT ROWID;
CREATE TABLE gold (
    sentence_id INTEGER NOT NULL,
    layer_id INTEGER NOT NULL,
    codes TEXT NOT NULL,
    known INTEGER NOT NULL,
    done BOOLEAN NOT NULL,
    PRIMARY KEY (sentence_id, layer_id),
    FOREIGN KEY(sentence_id) REFERENCES sentence (id),
    FOREIGN KEY(layer_id) REFERENCES layer (id)
)
 WITHOUT ROWID;
CREATE INDEX gold_progress ON gold (layer_id, done, known);
CREATE TABLE mark (
    sentence_id INTEGER NOT NULL,
    split TEXT,
    flagged BOOLEAN NOT NULL,
    note TEXT NOT NULL,
    PRIMARY KEY (sentence_id),
    FOREIGN KEY(sentence_id) REFERENCES sentence (id)
);
CREATE TABLE model_part (
    model_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (model_id, number),
    FOREIGN KEY(model_id) REFERENCES model (id) ON DELETE CASCADE
);
CREATE TABLE original (
    sentence_id INTEGER NOT NULL,
    spaces TEXT,
    source_format TEXT,
    source_data TEXT,
    PRIMARY KEY (sentence_id),
    FOREIGN KEY(sentence_id) REFERENCES sentence (id)
);
CREATE TABLE suggestion (
    sentence_id INTEGER NOT NULL,
    layer_id INTEGER NOT NULL,
    model_id INTEGER NOT NULL,
    basis INTEGER NOT NULL,
    least INTEGER NOT NULL,
    codes TEXT NOT NULL,
    confidence TEXT NOT NULL,
    PRIMARY KEY (sentence_id, layer_id),
    FOREIGN KEY(sentence_id) REFERENCES sentence (id) ON DELETE CASCADE,
    FOREIGN KEY(layer_id) REFERENCES layer (id)
)
 WITHOUT ROWID;
"""


def upgrade() -> None:
    from alembic import op

    for statement in SCRIPT.split(";")[:-1]:
        op.execute(statement.strip())
