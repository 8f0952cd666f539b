"""The terms of all lessons, in three languages and two notations."""

import streamlit as st

TERMS = """
| English | Meaning | Français | Português | d = Gm | y = Ap |
|---|---|---|---|---|---|
| A posteriori errors | From the size of the residuals | erreurs a posteriori | erros a posteriori | | |
| A priori errors | From the stated σ | erreurs a priori | erros a priori | | |
| Bias | The error left without any noise | biais | viés | | |
| χ² | The misfit in units of the noise | khi-deux | qui-quadrado | Σ(eᵢ/σᵢ)² | Σ(rᵢ/σᵢ)² |
| Condition number | The most that relative noise can grow | conditionnement | número de condição | s₁/sₚ | s₁/sₚ |
| Constraint | Something known about the model | contrainte | vínculo, restrição | Hm = h | Hp = h |
| Covariance | Errors, and how they go together | covariance | covariância | cov(m) | cov(p) |
| Crosshole | From one borehole to another | entre forages | entre poços | | |
| Damping | The weight of the prior | amortissement | amortecimento | ε² | μ |
| Data | The N measurements | données | dados | d | y |
| Degrees of freedom | The χ² to expect | degrés de liberté | graus de liberdade | N − M | N − M |
| Discrepancy principle | Fit to the noise, no closer | principe de Morozov | princípio da discrepância | | |
| Forward problem | Predicting data from a model | problème direct | problema direto | Gm | Ap |
| GCV | Best predicts a left-out datum | validation croisée généralisée | validação cruzada generalizada | | |
| Generalised inverse | The matrix from data to estimate | inverse généralisée | inversa generalizada | K | K |
| Inverse problem | Estimating a model from data | problème inverse | problema inverso | m̂ | p̂ |
| Kernel, sensitivity matrix | The physics | noyau, matrice de sensibilité | matriz de sensibilidade | G | A |
| L-curve | Penalty against misfit, for every ε | courbe en L | curva L | | |
| Least squares | The least sum of squared residuals | moindres carrés | mínimos quadrados | | |
| Leverage | A datum's pull on its own prediction | effet de levier | alavancagem | (GK)ᵢᵢ | (AK)ᵢᵢ |
| Misfit | The size of the residuals | écart aux données | desajuste | eᵀWe | rᵀWr |
| Norm | A measure of the size of a vector | norme | norma | ‖e‖ | ‖r‖ |
| Null space | Changes that no datum sees | espace nul, noyau | espaço nulo | V₀ | V₀ |
| Outlier | A datum far from the rest | valeur aberrante | valor discrepante | | |
| Overdetermined | More data than needed | surdéterminé | sobredeterminado | r = M < N | |
| p-value | The chance of so large a χ² by noise | valeur p | valor-p | | |
| Parameters, model | The M unknowns | paramètres, modèle | parâmetros, modelo | m | p |
| Prior | What is assumed before the data | information a priori | informação a priori | | |
| Rank | How many combinations the data fix | rang | posto | r | r |
| Reference model | What the prior pulls toward | modèle de référence | modelo de referência | m_ref | p_ref |
| Relaxation | The share of a step that is taken | relaxation | relaxação | ω | ω |
| Residual | What the model leaves unexplained | résidu | resíduo | d − Gm | y − Ap |
| Resolution | How the estimate blurs the truth | résolution | resolução | KG | KA |
| Row space | The changes that the data do see | espace des lignes | espaço linha | Vᵣ | Vᵣ |
| Singular value | How strongly a combination is seen | valeur singulière | valor singular | sᵢ | sᵢ |
| Slowness | Time for each unit of length | lenteur | vagarosidade | 1/v | 1/v |
| Smoothing | A prior against rapid change | lissage | suavização | ‖Dm‖ | ‖Rp‖ |
| Standard deviation | The typical size of an error | écart type | desvio padrão | σ | σ |
| Traveltime | Slowness summed along a ray | temps de parcours | tempo de trânsito | t | t |
| Truncation | Leaving out small singular values | troncature | truncamento | | |
| Underdetermined | Too few data for a unique answer | sous-déterminé | subdeterminado | r = N < M | |
| Variance factor | The variance of a datum of weight 1 | facteur de variance | fator de variância | σ₀² | σ₀² |
| Weight matrix | How much each datum counts | matrice de pondération | matriz de pesos | W | W |
"""


def show() -> None:
    st.markdown(TERMS)
