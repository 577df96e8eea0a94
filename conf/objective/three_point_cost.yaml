# Squared current errors at three key points, plus dP/dV at Vmp (Barth 2016, eq. A.4).
name: three_point_cost
