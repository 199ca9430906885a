"""Layers that use other layers, and values that aren't tags.

No row is rewritten. The edit log reads a column that a logged row lacks as NULL.
"""

revision = "2"
down_revision = "1"

SCRIPT = """
CREATE TABLE layer_setting (
    layer_id INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (layer_id, "key"),
    FOREIGN KEY(layer_id) REFERENCES layer (id)
);
CREATE TABLE model_input (
    model_id INTEGER NOT NULL,
    layer_id INTEGER NOT NULL,
    name TEXT NOT NULL,
    tag_ids TEXT NOT NULL,
    PRIMARY KEY (model_id, layer_id),
    FOREIGN KEY(model_id) REFERENCES model (id) ON DELETE CASCADE,
    FOREIGN KEY(layer_id) REFERENCES layer (id)
);
CREATE TABLE phrase_list (
    id INTEGER NOT NULL,
    layer_id INTEGER NOT NULL,
    name TEXT NOT NULL,
    tag_ids TEXT NOT NULL,
    entries INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    removed BOOLEAN NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(layer_id) REFERENCES layer (id)
);
CREATE TABLE phrase_list_data (
    phrase_list_id INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (phrase_list_id),
    FOREIGN KEY(phrase_list_id) REFERENCES phrase_list (id)
);
CREATE TABLE origin (
    id INTEGER NOT NULL,
    person TEXT NOT NULL,
    person_key TEXT NOT NULL,
    method TEXT NOT NULL,
    percent INTEGER,
    corrected BOOLEAN NOT NULL,
    merged BOOLEAN NOT NULL,
    PRIMARY KEY (id)
);
CREATE TABLE identity (
    sentence_id INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    earlier TEXT NOT NULL,
    PRIMARY KEY (sentence_id)
);
CREATE TABLE conflict (
    sentence_id INTEGER NOT NULL,
    layer_id INTEGER NOT NULL,
    versions TEXT NOT NULL,
    PRIMARY KEY (sentence_id, layer_id),
    FOREIGN KEY(sentence_id) REFERENCES sentence (id),
    FOREIGN KEY(layer_id) REFERENCES layer (id)
) WITHOUT ROWID;
CREATE TABLE assignment (
    sentence_id INTEGER NOT NULL,
    person TEXT NOT NULL,
    file TEXT NOT NULL,
    created FLOAT NOT NULL,
    returned BOOLEAN NOT NULL,
    PRIMARY KEY (sentence_id, person),
    FOREIGN KEY(sentence_id) REFERENCES sentence (id)
) WITHOUT ROWID;
INSERT INTO memory VALUES ('project', '"' || lower(hex(randomblob(8))) || '"');
CREATE TABLE tokeniser (
    id INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (id)
);
ALTER TABLE original ADD COLUMN split_by TEXT;
ALTER TABLE gold ADD COLUMN origins TEXT;
ALTER TABLE gold ADD COLUMN began INTEGER;
ALTER TABLE dismissal ADD COLUMN value TEXT
"""


def upgrade() -> None:
    from alembic import op

    for statement in SCRIPT.split(";"):
        op.execute(statement)
