"""UDPipe 1, with one tagger for tags and features, another for lemmas, and no parser."""

from ufal import udpipe

_TAGGER = {"templates": "tagger", "use_lemma": 0, "provide_lemma": 0}
_LEMMATISER = {
    "templates": "lemmatizer",
    "use_lemma": 1,
    "provide_lemma": 1,
    **{f"{verb}_{column}": 0 for verb in ("use", "provide") for column in ("xpostag", "feats")},
}
_OPTIONS = "models=2;iterations=10;" + ";".join(
    f"{name}_{number}={value}"
    for number, options in enumerate((_TAGGER, _LEMMATISER), 1)
    for name, value in options.items()
)
_FIELDS = {"upos": "upostag", "feats": "feats", "lemma": "lemma"}


def train(conllu, path):
    """From a CoNLL-U file. The model is written to `path`, and returned."""
    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(conllu.read_text(encoding="utf-8"))
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    none = udpipe.Trainer.NONE
    data = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), none, _OPTIONS, none
    )
    path.write_bytes(data)
    return udpipe.Model.load(str(path))


def tag(model, sentences):
    """Each layer's values by sentence."""
    found = {layer: [] for layer in _FIELDS}
    for tokens in sentences:
        sentence = udpipe.Sentence()
        for token in tokens:
            sentence.addWord(token)
        model.tag(sentence, udpipe.Model.DEFAULT)
        words = list(sentence.words)[1:]
        for layer, field in _FIELDS.items():
            found[layer].append([getattr(word, field) or "_" for word in words])
    return found
