#include "models/terms/term.h"

extern const Term cn_term_pair, cn_term_bulk, cn_term_jump, cn_term_gas, cn_term_modulus,
    cn_term_roughness, cn_term_film;

/* `roughness` reads the spot, the scales and the jump that the terms before it have set. */
const Term *const cn_terms[CN_MAX_TERMS] = {&cn_term_pair, &cn_term_bulk,    &cn_term_jump,
                                            &cn_term_gas,  &cn_term_modulus, &cn_term_roughness,
                                            &cn_term_film};
