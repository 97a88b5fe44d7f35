/* The methods that a user may ask for. */
#ifndef CN_SOLVER_CHOICE_H
#define CN_SOLVER_CHOICE_H

typedef enum SolverChoice { SOLVER_AUTO, SOLVER_KLU, SOLVER_CHOLMOD, SOLVER_CG } SolverChoice;

#endif
