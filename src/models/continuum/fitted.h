/* The fitted constants of `law continuum`. None changes an exact limit. tests/fit fits them. */
#ifndef CN_MODELS_CONTINUUM_FITTED_H
#define CN_MODELS_CONTINUUM_FITTED_H

typedef struct TubeConstants {
  double crowding[2]; /* necks that cover the share c ease each other by 1 + [0] sqrt(c) + [1] c */
  double strip[2];    /* in 2D a neck's logarithm is of 1 + 1 / ([0] c + [1] a / r) */
  double gap_spot;    /* the squared width of the spot under a gap, over 2 r gap */
  double point[2];    /* its width at a point contact is [0] r / (KS / KF + [1]) */
  double rim;         /* how far a neck draws the current away from the gap at its rim */
  double sideways;    /* how far currents between the rays even them out */
  double directed;    /* how far the mean field follows the direction of the face */
} TubeConstants;

typedef struct ThroatConstants {
  double converging; /* current lines that converge on a throat are longer than it */

  /* The term of second order follows the solid fraction of the cells more than that of the
   * sections: this weight is moved from one to the other. */
  double moved;
} ThroatConstants;

typedef struct FittedConstants {
  TubeConstants discs, spheres;
  ThroatConstants throats;
} FittedConstants;

extern const FittedConstants cn_fitted_constants;

#endif
