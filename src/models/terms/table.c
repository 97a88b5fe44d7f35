#include "models/terms/term.h"

extern const Term cn_term_pair, cn_term_bulk, cn_term_jump;

const Term *const cn_terms[CN_MAX_TERMS] = {&cn_term_pair, &cn_term_bulk, &cn_term_jump};
