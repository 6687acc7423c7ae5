"""What a comparison table comes to: its winners, and the rows worth showing."""

import re
from collections.abc import Iterator

import pandas as pd

MOST_ROWS, BEST_ROWS, MOST_VERDICTS = 24, 10, 16


def titles(cases: pd.DataFrame) -> pd.Series:
    """Each case's option, with its conditions where the option's label doesn't hold them."""

    def title(option: str, conditions: str) -> str:
        missing = [part for part in conditions.split(", ") if part not in option.split(", ")]
        return _spoken(f"{option} ({', '.join(missing)})" if any(missing) else option)

    return pd.Series(map(title, cases["option"], cases["conditions"]), cases.index, dtype=object)


def distinct_cases(comparison: pd.DataFrame) -> pd.DataFrame:
    """Without the cases that differ from another only in keys of a measure that they lack."""
    first = comparison.iloc[(comparison["case"] != comparison["baseline"]).argsort(kind="stable")]
    same = [c for c in ("option", "baseline", "ac_gain_kwh", "npv", "note") if c in comparison]
    return first.drop_duplicates(same).sort_index()


def rivals(comparison: pd.DataFrame) -> pd.DataFrame:
    """The distinct cases that aren't baselines."""
    distinct = distinct_cases(comparison)
    return distinct[distinct["case"] != distinct["baseline"]]


def measure_of(comparison: pd.DataFrame) -> str:
    """The column to rank by."""
    ranks_money = "npv" in comparison and rivals(comparison)["npv"].notna().any()
    return "npv" if ranks_money else "net_electricity_kwh"


def leaders(comparison: pd.DataFrame) -> pd.DataFrame:
    """The best option of each comparison; of very many, those that lead by most."""
    if (measure := measure_of(comparison)) not in comparison:
        return comparison.iloc[:0]
    options = rivals(comparison).dropna(subset=measure)
    return (
        _best_first(options, measure).drop_duplicates("baseline").head(MOST_VERDICTS).sort_index()
    )


def ranked(comparison: pd.DataFrame) -> pd.DataFrame:
    """All distinct cases in order; or if they are too many, the winners and the next best."""
    distinct = distinct_cases(comparison)
    if len(distinct) <= MOST_ROWS or (shown := leaders(comparison)).empty:
        return distinct.head(MOST_ROWS)
    measure, options = measure_of(comparison), rivals(comparison)
    if len(shown) < BEST_ROWS:
        each = BEST_ROWS // len(shown)
        shown = _best_first(options, measure).groupby("baseline").head(each)
    most_energy = options.nlargest(1, "net_electricity_kwh")
    shown = pd.concat([shown, most_energy]).drop_duplicates("case")
    baselines = distinct[distinct["case"].isin(shown["baseline"])]
    return pd.concat([baselines, shown]) if len(baselines) < 4 else shown.sort_index()


def baselines(cases: pd.DataFrame) -> str:
    """What these cases are set against, in words."""
    names = list(dict.fromkeys(map(_plain, cases["baseline_option"], cases["conditions"])))
    same = " under the same conditions" * (cases["baseline"].nunique() > 1)
    return " or ".join(f'"{name}"' for name in names[:3]) + same


def verdicts(comparison: pd.DataFrame, currency: str) -> Iterator[str]:
    """A sentence for each comparison that has money."""
    if measure_of(comparison) != "npv":
        return
    options, best = rivals(comparison), leaders(comparison)
    unpriced = options[options["npv"].isna()].groupby("baseline").size()
    for _, row in best.iterrows():
        where = f"With {_spoken(row['conditions'])}: against" if row["conditions"] else "Against"
        option, baseline = (
            _plain(row[n], row["conditions"]) for n in ("option", "baseline_option")
        )
        its_currency = row.get("economics.currency", currency)
        npv = f"an NPV of {row['npv']:+z,.0f} {its_currency}"
        priced = " that has a price" * (row["baseline"] in unpriced)
        found = f"the option{priced} that pays best is"
        found = found if row["best"] else f"no option{priced} pays. The nearest is"
        yield f'{where} "{baseline}", {found} "{option}", with {npv}.{_odds(row, its_currency)}'
    if (more := options.dropna(subset="npv")["baseline"].nunique() - len(best)) > 0:
        yield f"The column best of comparison.csv marks the winners of {more:,} more comparisons."


def _odds(row: pd.Series, currency: str) -> str:
    """A sentence on an option's chances, to follow another; nothing if all is certain."""
    if pd.isna(row.get("pays_pct")) or round(row["npv_p10"]) == round(row["npv_p90"]):
        return ""
    pct = row["pays_pct"]
    share = "under 1" if pct < 1 else "over 99" if pct > 99 else f"{pct:.0f}"
    spread = f"{row['npv_p10']:+z,.0f} to {row['npv_p90']:+z,.0f} {currency}"
    return f" It pays in {share} % of futures; 8 in 10 give {spread}."


def remarks(comparison: pd.DataFrame) -> Iterator[str]:
    """Each note of the table once, with the cases that it is about unless that is all."""
    distinct = distinct_cases(comparison)
    for note, cases in distinct[distinct["note"] != ""].groupby("note", sort=False):
        names = list(dict.fromkeys(cases["option"]))
        about = "; ".join(names[:2]) + (f" and {len(names) - 2:,} more" if names[2:] else "")
        yield str(note) if len(cases) == len(distinct) else f"{about}. {note}"


def _best_first(cases: pd.DataFrame, measure: str) -> pd.DataFrame:
    """As for the column `best`, a rounding error breaks no tie."""
    return cases.round({measure: 6}).sort_values([measure, "option"], ascending=[False, True])


def _spoken(label: str) -> str:
    return re.sub(r"\bpct (-?[\d.]+)", r"\1 %", label)


def _plain(option: str, conditions: str) -> str:
    """A label without the conditions that it repeats."""
    parts = [part for part in option.split(", ") if part not in conditions.split(", ")]
    return ", ".join(parts) or "no cooling"
