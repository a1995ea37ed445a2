"""The words of a table in French, German, Spanish, Portuguese, Russian, Chinese, Japanese and
Korean. They are turned into English, so that all other rules are written once."""

import re
import unicodedata
from functools import cache, lru_cache

_WORDS = {
    "laboratory": """laboratoire|labo|labor|laboratorium|prüflabor|laboratorio|teilnehmer|institut
        |instituto|institución|instituição|participante|inm|лаборатория|участник|институт|нми
        |организация|实验室|實驗室|参加者|参比实验室|参比单位|参加单位|参加实验室|机构|機構|計量院
        |计量院
        |試験所|研究所|研究機関|参加機関|機関|ラボ|실험실|시험소|연구소|기관|참가기관|참여기관
        |시험기관""",
    "name": "nom|nombre|nome|название|наименование|名称|名稱|名|명|이름",
    "code": "código|kennung|код|шифр|代码|コード|코드",
    "number": "numéro|nummer|número|номер|编号|編號|番号|号|號|번호",
    "value": """valeur|wert|messwert|valor|значение|值|値|测量值|測量值|测定值|測定値|报告值|報告値
        |数值
        |数値|量值|값|측정값|측정치|보고값|결과값""",
    "result": """résultat|résultats|ergebnis|ergebnisse|messergebnis|resultat|resultado|resultados
        |результат|результаты|结果|結果|결과""",
    "measurement": """mesure|mesurage|messung|medida|medición|medição|измерения|измерений|измерение
        |测量|測量|测定|測定|측정""",
    "measured": "mesurée|mesuré|gemessener|medido|измеренное",
    "reported": """déclarée|rapportée|berichteter|reportado|informado|declarado|relatado|заявленное
        |报告|報告|보고""",
    "uncertainty": """incertitude|unsicherheit|messunsicherheit|incertidumbre|incerteza
        |неопределённость|不确定度|不確定度|不確かさ|불확도|불확실성""",
    "standard uncertainty": "standardunsicherheit|standardmessunsicherheit",
    "standard": """típica|estándar|padrão|стандартная|стандартное|标准|標準|표준""",
    "combined": "composée|combinée|kombinierte|combinada|суммарная|合成|합성",
    "expanded": """élargie|erweiterte|erw|expandida|ampliada|расширенная|扩展|擴展|擴充|拡張
        |확장""",
    "relative": "relatif|relativa|relativo|relativ|относительная|отн|相对|相對|相対|상대",
    "absolute": "absolue|absoluta|absolut|абсолютная|абс|绝对|絶対|절대",
    "coverage factor": """facteur d'élargissement|erweiterungsfaktor|factor de cobertura
        |fator de abrangência|fator de cobertura|fator de expansão|коэффициент охвата|包含因子
        |涵蓋因子|包含係数|포함인자|포함 인자|포함계수""",
    "degrees of freedom": """degrés de liberté|degré de liberté|ddl|freiheitsgrade|freiheitsgrad
        |grados de libertad|graus de liberdade|число степеней свободы|степени свободы|自由度
        |자유도""",
    "effective": "effectifs|efectivos|efetivos|effektive|эффективное|有效|有効|유효",
    "unit": """unité|einheit|maßeinheit|unidad|unidade|unidades|единица|единицы|ед|单位|單位|単位
        |단위""",
    "mass fraction": """fraction massique|massenanteil|fracción másica|fracción de masa
        |fração mássica|fração em massa|массовая доля|质量分数|質量分率|질량분율|질량 분율""",
    "amount fraction": """fraction molaire|stoffmengenanteil|fracción molar|fração molar
        |молярная доля|摩尔分数|物質量分率|モル分率|몰분율""",
    "concentration": "konzentration|concentración|concentração|концентрация|浓度|濃度|농도",
    "content": "teneur|gehalt|contenido|teor|содержание|含量|含有量|함량",
    "purity": "pureté|reinheit|pureza|чистота|纯度|純度|순도",
    "measurand": """mesurande|messgröße|analyt|mensurando|analito|измеряемая величина|аналит|被测量
        |分析物|测量项目|測定量|測定対象|分析対象|측정량|분석물""",
    "element": "élément|elemento|элемент|元素|원소",
    "date": "datum|messdatum|fecha|дата|日期|日付|測定日|날짜|일자|측정일",
    "bottle": """flacon|bouteille|flasche|botella|frasco|garrafa|флакон|бутыль|瓶|ボトル|병""",
    "sample": "échantillon|probe|muestra|amostra|образец|проба|样品|樣品|試料|시료",
    "method": "méthode|methode|verfahren|método|técnica|метод|методика|方法|手法|방법",
    "time": "temps|zeit|tiempo|tempo|время|时间|時間|시간",
    "days": "jours|tage|días|сутки|дни|天数|日数|일수",
    "weeks": "semaines|wochen|semanas|недели",
    "months": "mois|monate|meses|месяцы|개월",
    "included": """inclus|incluse|retenu|einbezogen|berücksichtigt|verwendet|incluido|incluir
        |включён|включено|учтён|учитывается|纳入|采用|採用|포함|사용""",
    "excluded": """exclu|exclue|écarté|ausgeschlossen|ausschluss|excluido|excluir|исключён|исключено
        |排除|剔除|不参与|未参与|不计入|除外|不採用|不采用|제외|미포함""",
    "outlier": "aberrant|aberrante|ausreißer|atípico|выброс|离群值|异常值|外れ値|이상치|이상값",
    "withdrawn": "retiré|zurückgezogen|retirado|отозван|撤回|取り下げ|철회",
    "not": "nicht|не|未",
    "yes": "oui|vrai|ja|wahr|sí|sim|verdadero|verdadeiro|да|истина|是|はい|예|네",
    "no": "non|faux|nein|falsch|não|falso|нет|ложь|否|いいえ|아니오|아니요",
    "mean": """moyenne|mittelwert|mittel|media|promedio|среднее|средняя|平均值|平均値|平均|均值
        |평균값
        |평균""",
    "weighted": "pondérée|gewichteter|gewichtetes|ponderada|ponderado|взвешенное|加权|加重|가중",
    "median": "médiane|mediana|медиана|中位数|中位值|中央値|중앙값|중간값",
    "reference": "référence|referenz|referencia|опорное|эталонное|参考|參考|参照|기준",
    "reference value": "referenzwert|bezugswert|sollwert|konsenswert|기준값|참조값",
    "consensus": "consenso|konsens|consensuelle",
    "assigned": "assignée|asignado|designado|atribuído|zugewiesener|приписанное|指定|付与",
    "total": "gesamt|summe|somme|suma|итого|всего|合计|总计|合計|합계",
    "standard deviation": """écart-type|écart type|standardabweichung|desviación estándar
        |desviación típica|desvio padrão|desvio-padrão|стандартное отклонение|ско|标准偏差|標準偏差
        |표준편차|표준 편차""",
    "pilot": "pilote|piloto|pilotstudie",
    "continued": "suite|fortsetzung|continuación|continuação|продолжение|续表|続き|계속",
    "of": "de la|de|du|des|del|da|do|der|von|的|の|의",
}
_NO_SPACES = re.compile("[\u3040-\u9fff\uac00-\ud7af]")


@lru_cache(maxsize=4096)
def in_english(text: str) -> str:
    """Without accents. Words that are not known stay, and so does their case."""
    if text.isascii() and _first_words().isdisjoint(re.findall("[a-z]+", text.lower())):
        return text
    pattern, english = _dictionary()
    return pattern.sub(lambda found: f" {english.get(found[0].lower(), found[0])} ", _plain(text))


def english_words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", in_english(text[:200]).casefold())


def known_letters(text: str) -> int:
    """How many letters of a text are in known words of another script than Latin."""
    found = _dictionary()[0].findall(_plain(text))
    return sum(len(word) for word in found if len(word) > 1 and not word.isascii())


def _plain(text: str) -> str:
    if text.isascii():
        return text
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).replace("’", "'").replace("ß", "ss")


@cache
def _first_words() -> set[str]:
    words = (_plain(word.strip()) for each in _WORDS.values() for word in each.split("|"))
    return {re.split("[ '-]", word)[0] for word in words}


@cache
def _dictionary() -> tuple[re.Pattern[str], dict[str, str]]:
    english = {
        _plain(word.strip()): meaning
        for meaning, words in _WORDS.items()
        for word in words.split("|")
    }
    longest_first = sorted(english, key=len, reverse=True)
    joined = "|".join(word for word in longest_first if _NO_SPACES.match(word))
    spaced = "|".join(word for word in longest_first if not _NO_SPACES.match(word))
    return re.compile(rf"{joined}|(?<![^\W_])(?:{spaced})(?![^\W_])", re.IGNORECASE), english
