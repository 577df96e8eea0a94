"""The example paper's table and figure."""


def build(paper):
    def judge(model, statistic, printed):
        return paper.by_statistic(printed, paper.trial("fits", model).values, statistic)

    paper.section("Does the leakage term help?")
    paper.beside("Table 1", "Residual RMSE in A. The printed values are made up.", paper.printed("table1"), judge)
    paper.figure("Fig. 1", "The measured curve, and each model's best fit.", paper.fit_figure("fits"))

    best = {model: trial.values.min() for model, trial in paper.trials("fits").items()}
    paper.finding(f"The best RMSE is {best['leaky']:.4e} A with the leakage, and {best['one diode']:.4e} A without.")
