# Rs and Rsh only, with Iph = Isc and an ideality of 1.025 (Barth 2016, Appendix A).
_target_: pvbench.experiments.barth2016.models.two_resistances
name: two_resistances
