"""Almunia, Antràs, Lopez-Rodriguez and Morales, "Venting Out". Equations are those of its appendix."""
