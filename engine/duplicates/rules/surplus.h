/* The second question: is anything lost if one image goes and the other stays? These pure functions answer
 * it from the evidence. Only a proven "no" makes an image surplus. */
#ifndef GYRE_ENGINE_DUPLICATES_RULES_SURPLUS_H
#define GYRE_ENGINE_DUPLICATES_RULES_SURPLUS_H

#include "engine/duplicates/evidence.h"
#include "engine/duplicates/rules/verdict.h"
#include "extract/facts/facts.h"

/* The names are those of Prediction and Confirmation. */
typedef struct {
    float most_overhang; /* resizers round the size, by up to about this many pixels */
    float most_worst;
    float most_misfit;
    float most_tone_error,
        tone_error_share;   /* in grey levels, and on top of that, as a share of the residual */
    float widespread_share; /* of failing blocks, from which a difference is no longer at one place */
    float same_scale;       /* sizes within this ratio count as equal */

    int least_coefficients;    /* for their shares to mean anything */
    float least_centred_share; /* of a file that carries the other's rounding; by chance it is 0.5 */
    float most_even_share, most_outside_share; /* centred and outside, for a JPEG made from this very file */
    float standard_errors;                     /* by which chance may take the centred share past that */
    float telling_outside_share;               /* from which it surely was not */
    float least_bit_ratio;     /* of a lossy keeper to a copy in an unknown codec, over the same part of the
                                  picture */
    float clearer_by;          /* the ratio of strict excesses that tells which was made from which */
    float least_strict_excess; /* less than this is the rounding of pixels */
} SurplusLimits;

extern const SurplusLimits SURPLUS_LIMITS;

typedef struct {
    const Facts *facts[2];
    Resemblance resemblance;
    Confirmation confirmation; /* all 0 if there is none */
} PairEvidence;

/* Whether comparing the files could make either surplus. */
bool surplus_needs_confirmation(const PairEvidence *evidence);

/* For the image on this side, 0 or 1, if the other one stays. The bytes of the two differ. */
Verdict surplus_judge(const PairEvidence *evidence, int side, const SurplusLimits *limits);

/* The GYRE_ relations of the two. Only the files can show that the pixels are the same. */
unsigned surplus_relations(const PairEvidence *evidence);

/* Whether the image on this side has the better claim to stand first, though both may have to stay. */
bool surplus_prefers(const PairEvidence *evidence, int side, const SurplusLimits *limits);

#endif
