/* SIFT with every stage left to VLFeat. */
#include "extract/sift/stages.h"
#include "extract/sift/vlfeat.h"

#include <string.h>

static bool search_octaves(VlSiftFilt *filter, const float *grey, ScaleSpace *space,
                           OctaveKeypoints *keypoints) {
    for (int i = 0; i < space->octave_count; i++) {
        if (i == 0) {
            vl_sift_process_first_octave(filter, grey);
        } else {
            vl_sift_process_next_octave(filter);
        }
        const Octave *octave = &space->octaves[i];
        memcpy(octave->levels, filter->octave, sizeof(float) * LEVEL_COUNT * octave->width * octave->height);

        vl_sift_detect(filter);
        for (int k = 0; k < filter->nkeys; k++) {
            if (!keypoints_append(keypoints, keypoint_from_vlfeat(filter, &filter->keys[k], i))) {
                return false;
            }
        }
    }
    return true;
}

static bool detect(SiftWorkspace *workspace, const Picture *picture, int first_exponent, float min_contrast,
                   OctaveKeypoints *keypoints) {
    ScaleSpace *space = &workspace->space;
    if (!scale_space_lay_out(space, picture->width, picture->height, first_exponent, false)) {
        return false;
    }
    if (space->octave_count == 0) {
        return true;
    }

    /* Three levels of gradient pairs take the room of an octave's six levels, so the two are laid out alike.
     */
    const Octave *last = &space->octaves[space->octave_count - 1];
    if (!sift_workspace_reserve(workspace, octave_row(last, LAST_LEVEL + 1, 0) - space->storage)) {
        return false;
    }
    memset(workspace->has_gradients, 0, sizeof workspace->has_gradients);
    workspace->kernels->grey(picture->rgb, picture->width * picture->height, workspace->scratch);

    VlSiftFilt *filter =
        vl_sift_new(picture->width, picture->height, space->octave_count, OCTAVE_STEPS, first_exponent);
    vl_sift_set_peak_thresh(filter, min_contrast);
    bool done = filter->temp != NULL && filter->octave != NULL && filter->dog != NULL &&
                search_octaves(filter, workspace->scratch, space, keypoints);
    vl_sift_delete(filter);
    return done;
}

/* VLFeat computes an octave's gradients when it first needs them. */
static VlSiftFilt view_octave(SiftWorkspace *workspace, int index) {
    const Octave *octave = &workspace->space.octaves[index];
    VlSiftFilt view = vlfeat_view(octave->exponent, octave->width, octave->height);
    view.octave = octave->levels;
    view.grad = workspace->scratch + (octave->levels - workspace->space.storage);
    if (workspace->has_gradients[index]) {
        view.grad_o = view.o_cur;
    }
    return view;
}

static int orient(SiftWorkspace *workspace, const OctaveKeypoint *keypoint, double angles[MAX_ORIENTATIONS]) {
    VlSiftFilt view = view_octave(workspace, keypoint->octave);
    VlSiftKeypoint theirs = keypoint_to_vlfeat(keypoint, view.o_cur);
    int count = vl_sift_calc_keypoint_orientations(&view, angles, &theirs);
    workspace->has_gradients[keypoint->octave] = view.grad_o == view.o_cur;
    return count;
}

static void describe(SiftWorkspace *workspace, const OctaveKeypoint *keypoint, float descriptor[SIFT_SIZE]) {
    VlSiftFilt view = view_octave(workspace, keypoint->octave);
    VlSiftKeypoint theirs = keypoint_to_vlfeat(keypoint, view.o_cur);
    /* VLFeat writes nothing for a keypoint on the last row. */
    memset(descriptor, 0, SIFT_SIZE * sizeof *descriptor);
    vl_sift_calc_keypoint_descriptor(&view, descriptor, &theirs, keypoint->angle);
    workspace->has_gradients[keypoint->octave] = view.grad_o == view.o_cur;
}

const SiftStages sift_stages_plain = {detect, orient, describe};
