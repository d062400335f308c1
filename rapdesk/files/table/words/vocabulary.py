"""The words that headers use. Patterns are matched against lower-case words parted by single spaces."""

import re

from rapdesk.core.model.figures import figure
from rapdesk.core.model.problem import Problem
from rapdesk.files.table import roles

_MEAN_LIFE = (
    r"mt[bt][cu]?fd?|mttff|mtbur|mcbf|mctf|mdbf|(mean|average|avg) (operating )?"
    r"(time|cycles|distance|hours|days|years) (between|to|before) (first |dangerous )?fail(ures?)?"
    r"|mean life ?(time)?|mean up ?time"
    r"|(time|hours|days|years|cycles) (to|between) failures?|平均故障间隔时间|наработка на отказ"
)
_RATE = (
    r"(failure|fail|hazard|fault|breakdown|outage|out|interruption) ?(rates?|freq(uency)?|intensity)"
    r"|(rate|frequency) of failures?|lambda[a-z]{0,2}|lamda|fits?|fpmh|afr|pfhd?|(failures?|faults|outages) per"
    r"|ausfallrate|taux de (defaillance|panne)s?|tasa de fall[oa]s?|taxa de falhas?|失效率|故障率|интенсивность отказов"
)
_DORMANT = r"dormant|dormancy|stand ?by|storage|non ?operating|idle|quiescent|warm|spare|off state"
_COUNT = r"(#|no|nr|num|number|count|n)( of)?"
_TRIAL = r"(demand|trial|start|start attempt|attempt|test|actuation|operation)s?"
TRIALS = re.compile(rf"({_COUNT} |total |observed |recorded )?{_TRIAL}(?<=s)( n| observed| recorded)?")
FAILED_TRIALS = re.compile(
    rf"({_COUNT} |total |observed |recorded )?(failures|failed|fails)( observed| recorded)?"
    rf"( to (start|open|close|operate))?( (on |in |per |out of |of )?(n )?{_TRIAL})?"
)

# Roles whose own names do not settle them.
NOT_BY_NAME = (roles.GROUP, roles.RESOURCE, roles.GROWTH, roles.IGNORE)
# Patterns for the whole header, with or without its unit and its filling.
WHOLE = {
    **{role: each.heading for role, each in roles.FIGURES.items() if each.heading},
    roles.MISSION: figure(Problem, "mission_time").heading,
    roles.DIAGNOSED: r"dc( ?avg| ?d)?|diagnostic coverage( dc)?",
    roles.SUBSYSTEM: r"sub ?systems?( name| id| i)?|stage|teilsystem|subsistema|sous systeme|子系统|подсистема",
    roles.COMPONENT: r"components?( name| type| choice)?|part( name)?|choice|komponente|bauteil|composant|componente",
    roles.MODEL: r"(life|failure|lifetime) (model|law)|(life |failure |lifetime |ttf )?dist(ribution)?( type| name)?",
    roles.RELIABILITY: r"(unit |component |part |mission )?(reliability|rel)( r)?|r ?(ij|i|t)?"
    r"|zuverlassigkeit|fiabilite|(con)?fiabilidade?|可靠度"
    r"|survival( probability)?|(probability|prob|p) (survival|success)|success probability",
    roles.UNRELIABILITY: r"unreliability|(failure|fail) prob(ability)?( demand)?|(probability|prob|p) fail(ure)?"
    r"( on demand| on)?|pfd|pof|pf|q|ausfallwahrscheinlichkeit",
    roles.UNAVAILABILITY: r"unavailability|e?ford?|(equivalent )?forced outage rate( for)?",
    roles.AVAILABILITY: r"(inherent |operational |steady state )?availability",
    roles.FAILURES: rf"({_COUNT} |total |observed |recorded |drive )?(failures?|faults|breakdowns|failed)"
    r"( count| observed| recorded| number)?|(anzahl )?ausfalle|(nombre de )?(pannes|defaillances)",
    roles.EXPOSURE: r"(total |cumulative |accumulated |aggregated? )?((operating|operation|operational|op|run|running"
    r"|service|test|field|exposure|observation|observed|device|unit|drive|fleet|calendar|up) ?)?"
    r"(time|hours|hrs|days|years|cycles|period)( in service| in operation| run| observed| on test)?( each)?"
    r"|exposure|betriebs(stunden|zeit)|heures de (fonctionnement|service)"
    r"|(reference|reliability|stated|at|for) (time|period|duration|hours|years)",
    roles.POPULATION: r"population( size)?|sample size|fleet( size)?"
    r"|(units|items) (tested|observed|on test|in service)",
    roles.MODE: r"(potential )?failure modes?( name| description)?",
    roles.RATE: r"rate|fr",
    roles.SHAPE: r"(weibull |erlang |gamma |log ?normal )?(shape|slope)( parameter| factor)?( beta| k| b| m)?"
    r"|(beta|k) shape|weibull (beta|k|b|m|modulus)|beta weibull|erlang k",
    roles.SCALE: r"(weibull |log ?normal )?scale( parameter| factor)?( eta| alpha| lambda| theta)?|(eta|alpha) scale"
    r"|(weibull )?(eta|theta)( weibull)?|weibull (alpha|lambda)|char(acteristic)? life( eta)?",
    roles.MEDIAN: r"(log ?normal )?median( life| ttf| time to failure)?|[btl]50( life)?",
    roles.SIGMA: r"(log ?normal |log )?sigma( log| ln)?|sd ?log|log (sd|std)",
    roles.LOG_MEDIAN: r"(log ?normal |log )?mu( log| ln)?|mean ?log",
    roles.B10: r"[bl] ?10[dh]?( life| value)?",
    "min reliability": r"min(imum)? reliability|r min",
    "max reliability": r"max(imum)? reliability|r max",
    roles.QUANTITY: rf"(qty|qnty|quantity|quantities|anzahl|menge|stuckzahl|quantite|cantidad|数量|количество)"
    rf"( installed| used| fitted| needed| required| system| assembly| board| unit| n)*|count|pcs|pieces|n"
    rf"|({_COUNT}|part|parts|unit|units|component|item) (installed|used|fitted|off|count|qty|quantity)"
    rf"|{_COUNT} (units|parts|items|components|pieces|devices)|{_COUNT} in .*system|installed (units|qty|quantity)",
    "max": r"max(imum)?( units| count| qty| quantity| number| n)?|n ?max",
    "min": r"min(imum)?( units| count| qty| quantity| number| n)?|n ?min",
    roles.REQUIRED: rf"((k|units|min|minimum|{_COUNT}) )?(required|needed)( units| k)?|k( ?i| ?ij)?|voting"
    r"|[km] (out )?of n|[km] ?oo ?n",
    "strategies": r"(redundancy )?strateg(y|ies)|(redundancy|standby) (type|mode)",
    roles.UNIT: r"(.* )?(units|uom|unit of measure(ment)?)|(.* )?(rate|lambda|mt[bt][fr]|time|life|cost|price|weight"
    r"|mass|fr) unit|einheit|currency|(rate|time) basis",
    roles.FACTOR: r"duty( cycle| factor| ratio)?|pi( [a-z]{1,2}|[eqt])( factor)?"
    r"|(environment(al)?|quality|stress|temperature|application|adjustment|correction|usage) (factor|multiplier)"
    r"|(failure )?rate (factor|multiplier)",
}
# Patterns for any part of a header. The first that matches counts.
WITHIN = {
    **{role: each.words for role, each in roles.FIGURES.items() if each.words},
    roles.REPAIR_RATE: r"(repair|restoration) rate",
    roles.UNAVAILABILITY: r"forced outage rate",
    roles.DORMANT_RATE: rf"({_DORMANT}) (\w+ )?({_RATE}|rate)|({_RATE}) (\w+ )?({_DORMANT})",
    roles.DORMANT_MTBF: rf"({_DORMANT}) ({_MEAN_LIFE})|({_MEAN_LIFE}) (\w+ )?({_DORMANT})",
    roles.MTBF: _MEAN_LIFE,
    roles.RATE: _RATE,
    roles.UNRELIABILITY: r"failure probability|probability of failure",
    roles.SHAPE: r"(wear ?out|life|weibull) (shape|slope)",
}
# With these, a header is about a figure and does not give it.
ABOUT_A_FIGURE = re.compile(
    r"\b(source|ref|reference|basis|method|standard|id|code|notes?|comments?|ratio|share|fraction|contribution|rank"
    r"|distribution|target|goal|requirement|required|budget|allocated|error|std|deviation|variance|uncertainty"
    r"|(?<!lambda )(?<!fit )sd"
    r"|class|category|date|factor(?<!beta factor)(?<!cause factor)(?<!ccf factor)|(of|pct of) total|residual)\b"
)
FILLING = re.compile(r"avg|average|est|estimated|predicted|typical|typ|value|the|ij")
TOTAL = re.compile(
    r"\b(total|extended|ext|line|sum|subtotal)\b|\b(x|times) (qty|n)\b|^(n|qty) (x )?(lambda|fit)\b"
)
# Among several columns of one role, the marks of a bound, and of the estimate to use.
BOUND = re.compile(
    r"\b(min|max|minimum|maximum|low|lower|high|upper|lb|ub|ci|worst|best|p\d+|tran|transient|temp)\b"
)
BASE = re.compile(r"\b(base|basic|generic|lambda ?[bg0])\b")
CENTRAL = re.compile(
    r"\b(mean|avg|average|nominal|perm|permanent|adjusted|effective|final|unit|each|lambda ?p)\b"
)
FINAL = re.compile(r"\b(adjusted|effective|final|predicted|lambda ?p)\b")

# Columns that bear on a life, but that the model has no place for.
UNMODELLED = re.compile(
    r"\b(life|lifetime|lifespan|wear ?out|coverage|dc|sff|(test|inspection|maintenance|overhaul|service|pm) interval"
    r"|(?<!min )down ?time|derating|acceleration|activation energy|failure|mttf|mtbf|gamma|location parameter|threshold"
    r"|std dev|standard deviation|factor|redundancy|shape)\b"
)
# How the units are arranged or how much they run, in forms that are not read.
DUTY = re.compile(
    r"installed|duty ?/? ?(assist ?/? ?)?stand ?by|sparing|(running|operating) hours ?(per|a|/) ?(day|week|year)"
)
OFFSET = re.compile(
    r"(\w+ )?(location|loc|gamma|threshold|offset|shift|t ?(0|o|zero)|failure free( time| period| life)?"
    r"|(min(imum)?|guaranteed?) life)( parameter)?( gamma| t0)?"
)
AGE = re.compile(r"\bage\b|\b(hours|time|cycles) (since|to date|so far|already)|\bts[no]\b")
BIRTH = re.compile(
    r"\b(install\w*|commission\w*|built|manufactured?|in service)\b.*\b(year|date|since)\b"
    r"|\b(year|date)\b.*\b(install\w*|commission\w*|built|manufactured?)\b"
)
# What marks a rate, or the time beside it, as coming from records.
OBSERVED = re.compile(
    r"\b(afr|observed|field|measured|actual|cumulative|accumulated|drive|device|fleet|exposure)\b"
)
# The headers of failure modes, with the surest first.
MODE_HEADERS = tuple(
    map(
        re.compile,
        (
            r"\b(fail\w*|faults?|damage|breakdown) ?modes?\b|\bmod[eo]s? (of|de|di) (fail|defaill|fal|guast)"
            r"|^(modes?|fm)( description| name| type)?$"
            r"|ausfallart|fehlerart|故障模式|失效模式",
            r"\b(mechanisms?|causes?|malfunctions?)\b|\bhow it fails"
            r"|\b(fail\w*|faults?|defects?) (types?|descriptions?|names?)\b"
            r"|\b(type|kind) of (failure|fault)|^(failure|fault|defect)s?$",
        ),
    )
)
FAILING = re.compile(
    r"(?i)\b(fail|leak|stuck|stick|seiz|short|open circuit|wear|worn|crack|corro|block|clog|drift|ruptur|jam|fatigue"
    r"|broken|overheat|spurious|loss of|no output|erosion)"
)
# What marks a figure as one of repair, where a header gives only a symbol: ttr_beta.
OF_REPAIR = re.compile(r"\b(m?ttr|tr|rep|repair\w*|restor\w*|down\w*|maint\w*|pm|cm|cost|lead|delay)\b")
# A label's word with one of these is an amount of use: "Hours per year" is no year.
USAGE = re.compile(
    r"\b(per|a|each|every|last|this|previous) (year|month)\b|^installed (number|no)$"
    r"|\b(hours|hrs|days|cycles|starts|demands|operations|load|stress|usage|redundancy|spares|failures)\b"
)
SHARE = re.compile(r"\b(distribution|ratio|share|fraction|alpha|fmd)\b|%")
# A life that is taken for the mean where nothing else gives one.
PLAIN_LIFE = re.compile(
    r"(expected |service |design |useful |rated |operating )?(life ?(time|span)?|lebensdauer)( expectancy)?"
)
# Names, labels and ratings, which are no resources even where they are numbers.
LABELS = (
    r"notes?|comments?|remarks?|description|supplier|vendor|manufacturer|sku|p ?n|mpn|ref(erence)?|id|#|no|nr|item"
    r"|index|row|rev(ision)?|year|date|model|(.* )(no|nr|num|number|id|uid|code|#)|part(no|number)|unnamed.*"
    r"|(.* )?(location|a?sil|dal|trl|rating|class|category|grade|tier|level|zone|severity|criticality|priority|rank"
    r"|rpn|version|serial|tag|date|status|temperature|temp|voltage|resistance|capacitance|tolerance|confidence)"
    r"|(a?sil|year|ip|temp|temperature|voltage) .*|(.* )(year|built)|pl|ip|bay|rack|slot|room|floor|building|site|plant"
    r"|deck|bus|line|lot|batch|phase|position|pos|page|sheet|type|group|system|source|occurrence|detection"
    r"|warranty( .*)?|(qty |quantity )?(in stock|on hand)|stock|cost cent(er|re)"
    r"|zip|latitude|longitude|rated (current|speed|pressure)"
    r"|wbs|lvl|ebene|stufe|niveau|nivel|livello|indent(ure)?|outline|parent|seq(uence)?"
)

USUAL_RESOURCES = ("cost", "price", "weight", "mass", "volume", "power")
RESOURCES = {
    "cost": r"costs?|price|capex|preis|kosten|prix|cout|precio|costo|custo|coste|价格|成本|цена|стоимость",
    "weight": r"weight|wt|gewicht|poids|peso|重量|вес",
    "mass": r"mass|masse|масса",
    "volume": r"volume|vol|volumen",
    "power": r"power( consumption| draw)?",
}
SYMBOLS = {"c": "cost", "w": "weight", "v": "volume"}
RESOURCE_FILLING = re.compile(
    r"unit|each|ea|per|piece|item|part|component|spare|in|purchase|capital|acquisition|list|net|new|dry|equipment"
    r"|total|extended|ext|line|avg|average|est|estimated"
)

LEVEL, PLACE, THING, VARIANT, KIND, CODE, WORDING = (
    "level",
    "place",
    "thing",
    "variant",
    "kind",
    "code",
    "wording",
)
_THING = r"component|part|item|equipment|asset|device|element|machine|unit|instrument|product|[lso]ru|block|generator"
# The kinds of column that can name something. The first that matches counts.
NAME_KINDS = {
    LEVEL: r"(sub ?)?(system|group|assembly|module|section|board)( name)?|parent|train|skid|level ?\d|baugruppe",
    PLACE: r"function|role|service|duty",
    VARIANT: r"(.* )?(sub ?type|sub ?class|variant|model|option|alternative|footprint)( name)?"
    r"|package|technology|design",
    THING: rf"(sub ?)?({_THING})s?( name)?|name|(?!(vendor|supplier|manufacturer|file|source|mode) )\w+ name"
    r"|designation|nomenclature|bezeichnung|名称|наименование",
    KIND: r"(?!(failure|fault|data|test|redundancy) )(.* )?(type|class|category|family|kind)",
    CODE: r"(.* )?(u?id|tag|designators?|ref ?des|mpn|sku|p ?n|code)|ref(erence)?s?|(part|item|tag) ?(no|nr|number|#)",
    WORDING: r"(.* )?(description|desc)|title|label",
}
TAG = re.compile(r"(tag|ref ?des|designators?|^ref(erence)?s?)( no| number| id)?$")
MAKER = re.compile(r"vendor|supplier|manufacturer|make|brand|mfr|mfg")
# Headers over names of what could be bought, and not of what is installed.
ON_OFFER = re.compile(rf"\b(model|variant|option|alternative|candidate|choice|{MAKER.pattern})s?\b")
# A certificate's rates. The first that matches counts; a bare D or S does only among others.
SAFETY_RATES = (
    (roles.TRIP_RATE, re.compile(r"\b(lambda ?)?s[du]\b|\bsafe\b(?! (failure )?fraction)")),
    (roles.UNDETECTED, re.compile(r"\b(lambda ?)?du\b|\bundetected\b")),
    (roles.DETECTED, re.compile(r"\b(lambda ?)?dd\b|\bdetected\b")),
    (roles.DANGEROUS, re.compile(r"\b(lambda ?|fit |rate )d\b|\bdangerous\b")),
    (roles.TRIP_RATE, re.compile(r"\b(lambda ?|fit |rate )s\b")),
)
BARE_SAFETY_RATE = re.compile(r"[sd][du]|(fail )?(safe|dangerous)( (un)?detected)?( failures)?")
SAFETY_MARK = re.compile("|".join(pattern.pattern for _, pattern in SAFETY_RATES))
SAFE_PART = re.compile(r"s[du]\b|detected")
HIDDEN = re.compile(r"\b(hidden|latent|unrevealed)\b")
# What a certificate works out from its rates, and the failures that bear on nothing.
SAFETY_RESULT = re.compile(
    r"\b(pfd ?(avg|g)?|pfhd?|sff|rrf|no (effect|part)|lambda ?(ne|np)|safe failure fraction)\b"
)
PERCENTILE = re.compile(
    r"(?i)(?<![\d^.-])(\d{1,2}(?:\.\d)?) ?(?:%(?! ?(?:/|per))|th\b|pct\b)|(?<![a-z])[pq]_?(\d\d?(?:\.\d)?)"
)
LIMIT = re.compile(r"\b(min(imum)?|max(imum)?|low(er)?|high(er)?|upper|[lu]b|[lu]cl|best|worst)\b")
BARE_LIMIT = re.compile(
    rf"({LIMIT.pattern}|bound|limit|case|percentile|quantile|confidence|c[il]|estimate|value|\s)*"
)
