"""The other names by which French and English files call bilan's columns and values.

Case, accents, punctuation and little words such as `de` are ignored, so `Taux de PB` is `taux pb`.
"""


def _lists(**names: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(others.split(", ")) for name, others in names.items()}


HEADERS = _lists(
    id="identifiant, num mp, n° contrat, no contrat, num contrat, numéro contrat, id contrat, n° police, numéro police",
    policies="nombre contrats, nb contrats, nb contr, nombre polices, nb polices, effectif, number policies, policy count",
    sex="sexe, genre, gender",
    age="âge atteint, âge assuré, x",
    seniority="ancienneté, anc, ancienneté fiscale, ancienneté contrat",
    euro_reserve="pm euro, pm euros, pm eur, pm fonds euro, pm fonds euros, provision mathématique euro, "
    "encours euro, encours euros",
    unit_linked_reserve="pm uc, provision mathématique uc, encours uc, pm unités compte, ul reserve",
    guaranteed_rate="tmg, tmg net, taux minimum garanti, taux garanti, taux min garanti",
    profit_share="taux pb, tx pb, pb, clause pb, participation aux bénéfices, taux participation aux bénéfices, profit sharing",
    euro_loading="chargement euro, chargements euro, chargement euros, frais gestion euro, frais gestion euros, frais euro",
    unit_linked_loading="chargement uc, chargements uc, frais gestion uc, frais uc, ul loading",
    fund="fonds, canton, fonds euro",
    product="produit, code produit, nom produit, nom prod",
    annuity="rente, arrérage, arrérages, rente annuelle, montant rente",
    reserve="pm, provision mathématique",
    technical_rate="taux technique, tx tech",
    loading="chargement, frais gestion",
    frequency="fréquence, périodicité, freq rente",
    reversion="taux réversion, tx rvs",
    spouse_sex="sexe conjoint, sexe réversataire",
    spouse_age="âge conjoint, âge réversataire, age rvs",
    deferral="différé",
    term="terme, durée restante, durée résiduelle",
    portfolio="portefeuille, canton",
    isin="code isin",
    market_value="valeur marché, val marché, vm, valeur boursière, valeur réalisation",
    book_value="valeur comptable, valeur nette comptable, vnc, val nc, vc",
    nominal="valeur nominale, montant nominal, face value",
    coupon_rate="taux coupon, tx coupon, coupon, taux facial, taux nominal",
    maturity="maturité, échéance, date échéance, date maturité, maturity date",
    coupon_frequency="fréquence, fréquence coupon, périodicité, frequency",
    coupon_type="type coupon, type taux",
    margin="marge, marge faciale",
    index_ratio="coefficient indexation",
    rating="notation, note crédit, cqs, credit rating",
    issuer="émetteur, contrepartie, counterparty",
    currency="devise, monnaie, ccy",
    strategic="stratégique",
    long_term="long terme",
    rate="taux, taux rachat, taux rachat total, rachat total, rachats totaux, qx rach tot, lapse rate, "
    "taux spot, taux zc, spot rate",
    partial_rate="taux rachat partiel, rachat partiel, rachats partiels, taux partiel, qx rach part",
    rate_with_va="taux avec va",
    swap_rate="taux swap",
    weight="poids, pondération",
    male="homme, hommes, h, men, qx h, lx h, qx hommes, lx hommes, th, th00-02",
    female="femme, femmes, f, women, qx f, lx f, qx femmes, lx femmes, tf, tf00-02",
    generation="gen, année naissance, birth year, year birth, cohort",
    item="poste",
    value="valeur, montant, valeur s2, valeur solvabilité 2",
    statutory_value="valeur comptable, valeur sociale, valeur statutaire",
    tier="niveau",
    pledged="nantissement, titres remis",
    **{"class": "classe, classe actif, classe actifs, type actif, asset class"},
)

# Looser names, which count only where no header has a better claim to the column.
LOOSE_HEADERS = _lists(
    id="isin, code isin, code, numéro, référence, contrat, police",
    policies="nombre, nb, contrats",
    euro_reserve="pm, provision mathématique, provisions mathématiques, encours",
    euro_loading="chargement, chargements, chargement sur encours, chargements sur encours, chgt enc, frais gestion",
    portfolio="fonds",
    **{"class": "catégorie"},
)

# Names that count only where no header has even a loose claim.
LAST_HEADERS = _lists(id="libellé")

# By bilan's value. Each counts in any column that has that value among its choices.
VALUES = _lists(
    M="h, homme, masculin, male, man, monsieur, mr, 1",
    F="femme, féminin, female, woman, madame, mme, 2",
    sovereign="souverain, souveraine, souv, obligation souveraine, obligations souveraines, oat",
    corporate="corp, obligation entreprise, obligations entreprise, obligations entreprises, obligation privée",
    covered="obligation sécurisée, obligations sécurisées, covered bond",
    deposit="dépôt, dépôt à terme",
    equity_1="action 1, actions 1, action type 1, actions type 1, equity type 1",
    equity_2="action 2, actions 2, action type 2, actions type 2, equity type 2",
    property="immobilier, immo, real estate",
    cash="trésorerie, liquidités",
    fixed="fixe, taux fixe",
    floating="variable, taux variable, flottant, floater, frn",
    inflation="indexé, indexée, inflation linked",
    fund="fonds, opc, opcvm",
    subordinated_debt="dette subordonnée, dettes subordonnées",
)

# Names that leave out what the charge depends on. Each is read as bilan's value, with a warning of what is assumed.
ASSUMED_VALUES = _lists(
    sovereign="obligation état, obligations état, emprunt état, emprunts état, government bond, government bonds",
    equity_1="action cotée, actions cotées, listed equity, listed equities",
)
ASSUMPTIONS = {
    "sovereign": "the debt of an EEA state in its own currency, which bears no spread or concentration charge",
    "equity_1": "equity listed in the EEA or the OECD, which bears the lower shock",
}

# Each counts unless the settings give that name to a fund.
PORTFOLIOS = _lists(general="actif général, fonds général", shareholder="fonds propres")

FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "vrai", "oui", "o", "x", "1"), True),
    **dict.fromkeys(("false", "f", "no", "n", "faux", "non", "0"), False),
}
NOTHING = ("NA", "N/A", "n/a", "N.A.", "n.a.", "ND", "n.d.", "NULL", "null", "None", "\\N")
