# Rs and Rsh only, with Iph = Isc and an ideality of 1.025 (Barth 2016, Appendix A).
name: two_resistances
