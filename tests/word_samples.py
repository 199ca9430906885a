"""Invented sentences with their words, for the learned tokeniser.

`|` ends a word inside unspaced text, `_` is a space inside a word, and `del=de+el` is a multiword
token.
"""

import re

from workbench.corpus.text.words import SplitText, WrittenToken

CHINESE = [
    "我们|今天|去|学校|看|老师|。",
    "老师|喜欢|我们|的|学校|。",
    "学生|明天|去|公园|看|朋友|。",
    "朋友|今天|在|公园|喝|茶|。",
    "我们|的|朋友|喜欢|喝|咖啡|。",
    "明天|学生|在|学校|喝|咖啡|。",
    "他|喜欢|今天|的|公园|。",
    "老师|明天|看|学生|的|朋友|。",
]
UNSEEN_CHINESE = ["学生|喜欢|老师|的|咖啡|。", "朋友|明天|去|我们|的|学校|。"]
THAI = ["แมว|กิน|ปลา", "หมา|กิน|ข้าว", "เด็ก|ชอบ|แมว", "ปลา|ชอบ|น้ำ", "เด็ก|กิน|น้ำ", "หมา|ชอบ|เด็ก"]
JAPANESE = [
    "ねこ|が|さかな|を|たべる|。",
    "いぬ|が|みず|を|のむ|。",
    "ねこ|は|みず|を|のむ|。",
    "さかな|は|ねこ|を|みる|。",
]
VIETNAMESE = [
    "Học_sinh đi thư_viện|.",
    "Giáo_viên gặp học_sinh|.",
    "Tôi thích thư_viện mới|.",
    "Học_sinh thích giáo_viên mới|.",
    "Tôi đi gặp giáo_viên|.",
]
SPANISH = [
    "Vengo del=de+el mercado|.",
    "Vamos al=a+el parque|.",
    "El perro del=de+el vecino ladra|.",
    "Quiero verlo=ver+lo hoy|.",
    "Vamos a comerlo=comer+lo ahora|.",
    "Puedo leerlo=leer+lo solo|.",
    "El pelo es malo|.",
]


def parsed(line):
    text, tokens = "", []
    for item, gap in re.findall(r"([^ |]+)([ |]?)", line):
        form, _, words = item.replace("_", " ").partition("=")
        tokens.append(WrittenToken(len(text), len(text + form), tuple((words or form).split("+"))))
        text += form + gap.strip("|")
    return SplitText(text, tokens)


def raw(lines):
    return "\n".join(parsed(line).text for line in lines) + "\n"
