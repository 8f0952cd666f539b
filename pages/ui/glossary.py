"""The terms of all lessons, in three languages and two notations."""

import streamlit as st

TERMS = """
| English | Français | Português | d = Gm | y = Ap | Meaning |
|---|---|---|---|---|---|
| Data | données | dados | d | y | The N measurements |
| Parameters, model | paramètres, modèle | parâmetros, modelo | m | p | The M unknowns |
| Kernel, sensitivity matrix | noyau, matrice de sensibilité | matriz de sensibilidade | G | A | The physics |
| Forward problem | problème direct | problema direto | Gm | Ap | Predicting data from a model |
| Inverse problem | problème inverse | problema inverso | m̂ | p̂ | Estimating a model from data |
| Residual | résidu | resíduo | d − Gm | y − Ap | What the model leaves unexplained |
| Misfit | écart aux données | desajuste | eᵀWe | rᵀWr | The size of the residuals |
| Least squares | moindres carrés | mínimos quadrados | | | The least sum of squared residuals |
| Weight matrix | matrice de pondération | matriz de pesos | W | W | How much each datum counts |
| Standard deviation | écart type | desvio padrão | σ | σ | The typical size of an error |
| Covariance | covariance | covariância | cov(m) | cov(p) | Errors, and how they go together |
| Variance factor | facteur de variance | fator de variância | σ₀² | σ₀² | The variance of a datum of weight 1 |
| Outlier | valeur aberrante | valor discrepante | | | A datum far from the rest |
| Leverage | effet de levier | alavancagem | (GK)ᵢᵢ | (AK)ᵢᵢ | A datum's pull on its own prediction |
| Constraint | contrainte | vínculo, restrição | Hm = h | Hp = h | Something known about the model |
| Overdetermined | surdéterminé | sobredeterminado | r = M < N | | More data than needed |
| Underdetermined | sous-déterminé | subdeterminado | r = N < M | | Too few data for a unique answer |
| Rank | rang | posto | r | r | How many combinations the data fix |
| Null space | espace nul, noyau | espaço nulo | V₀ | V₀ | Changes that no datum sees |
| Singular value | valeur singulière | valor singular | sᵢ | sᵢ | How strongly a combination is seen |
| Condition number | conditionnement | número de condição | s₁/sₚ | s₁/sₚ | The most that relative noise can grow |
| Generalised inverse | inverse généralisée | inversa generalizada | K | K | The matrix from data to estimate |
| Resolution | résolution | resolução | KG | KA | How the estimate blurs the truth |
| Truncation | troncature | truncamento | | | Leaving out small singular values |
| Damping | amortissement | amortecimento | ε² | μ | The weight of the prior |
| Smoothing | lissage | suavização | ‖Dm‖ | ‖Rp‖ | A prior against rapid change |
| Reference model | modèle de référence | modelo de referência | m_ref | p_ref | What the prior pulls toward |
| Bias | biais | viés | | | The error left without any noise |
| Slowness | lenteur | vagarosidade | 1/v | 1/v | Time for each unit of length |
| Traveltime | temps de parcours | tempo de trânsito | t | t | Slowness summed along a ray |
| Crosshole | entre forages | entre poços | | | From one borehole to another |
| Relaxation | relaxation | relaxação | ω | ω | The share of a step that is taken |
"""


def show() -> None:
    st.markdown(TERMS)
