"""What the usual headings mean, in the languages of the usual data providers."""

import re
import unicodedata


def words(text: str) -> list[str]:
    """Split a heading into lower-case words without accents, also at camelCase humps."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:1000])
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W\d_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(word for entry in text.split() for word in words(entry))


DATE = _vocabulary(
    "date dates datetime day month time timestamp unix epoch period tradedate datum fecha data "
    "tarih дата 日期 交易日期 时间 日付 날짜 일자"
)
ADJUSTED = _vocabulary("adj adjusted adjclose ajustado ajusté bereinigt 調整後終値")
CLOSE = _vocabulary(
    "close closing settle settlement schluss schlusskurs clôture cierre fechamento chiusura slot "
    "slotkoers zamknięcie kapan\u0131ş закрытие 收盘 收盘价 收盤 收盤價 終値 종가"
)
LAST = _vocabulary("last último dernier zuletzt letzter laatste ostatnio")
PRICE = _vocabulary("price value nav kurs cours precio preço prezzo koers цена 单位净值")
RATE = _vocabulary("rate yield zins zinssatz taux tasa")
# Columns that hold numbers, even closing prices, but not the day's close.
DECOY = _vocabulary(
    "prev previous prevclose pre preclose prior yesterday lag vortag anterior veille précédent "
    "前收盘 前收盘价 昨收 昨收盘 前日終値 open opening high low volume vol turnover size qty "
    "change chg pct diff return returns log factor dividend dividends splits time"
)
TICKER = _vocabulary("ticker symbol isin permno ric 股票代码 代码")
SUMMARY = _vocabulary(
    "total totals sum average avg mean median min minimum max maximum highest lowest count rows "
    "records observations"
)
KNOWN = DATE | ADJUSTED | CLOSE | LAST | PRICE


def mentions(heading: str, vocabulary: frozenset[str]) -> bool:
    """Tell whether a heading has any of some words."""
    return not vocabulary.isdisjoint(words(heading))


def only(heading: str, vocabulary: frozenset[str]) -> bool:
    """Tell whether a heading has some of these words and no others."""
    return mentions(heading, vocabulary) and vocabulary.issuperset(words(heading))


def rank(heading: str, rates: bool = False) -> int:
    """Score a heading as the column to read: the highest wins, and 0 says nothing."""
    found = set(words(heading))
    if found & DECOY:
        return 0
    if rates and found & RATE:
        return 5
    if found & ADJUSTED and (found & (CLOSE | LAST | PRICE) or len(found) <= 2):
        return 4
    if found & CLOSE:
        return 3
    if found & LAST:
        return 2
    # "Market value" or "Strike price" could be anything, so the word must stand alone.
    return int(only(heading.partition("(")[0], PRICE))
