# Relative errors of the key points, plus I at Voc and dP/dV at Vmp (Barth 2016, eq. 10).
name: key_point_error
