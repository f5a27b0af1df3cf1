/* The commands that change images on the GPU without a draw, and presenting. */
#include "render/backend.h"
#include "render/frontend/submission.h"

struct fill {
    struct render_surface surface;
    RECT rect;
};

struct image_pair {
    struct render_image *first, *second;
};

static void run_clear(struct backend *backend, const struct command *command)
{
    draw_clear(&backend->draw, command_payload(command));
    backend_note_transfer(backend);
}

void render_clear(struct render *render, uint32_t flags, const RECT *rect, D3DCOLOR color, float depth,
                  uint32_t stencil)
{
    COMMAND_APPEND(&frontend_of(render)->stream, run_clear, 0, 0,
                   (struct draw_clear){*rect, flags, color, depth, stencil});
}

static void run_fill(struct backend *backend, const struct command *command)
{
    const struct fill *fill = command_payload(command);

    transfer_clear(&backend->transfer, fill->surface, &fill->rect, VK_IMAGE_ASPECT_COLOR_BIT,
                   clear_value_of(command->value), false);
    backend_note_transfer(backend);
}

void render_fill(struct render *render, struct render_surface surface, const RECT *rect, D3DCOLOR color)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_image(frontend, surface.image);
    COMMAND_APPEND(&frontend->stream, run_fill, 0, color, (struct fill){surface, *rect});
}

static void run_blit(struct backend *backend, const struct command *command)
{
    transfer_blit(&backend->transfer, command_payload(command));
    backend_note_transfer(backend);
}

void render_blit(struct render *render, const struct render_blit *blit)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_image(frontend, blit->source.image);
    frontend_note_image(frontend, blit->destination.image);
    command_append_copy(&frontend->stream, run_blit, 0, blit, sizeof(*blit));
}

static void run_generate_mips(struct backend *backend, const struct command *command)
{
    transfer_generate_mips(&backend->transfer, command_pointer(command), command->value);
    backend_note_transfer(backend);
}

void render_generate_mips(struct render *render, struct render_image *image, bool linear)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_image(frontend, image);
    command_append_pointer(&frontend->stream, run_generate_mips, 0, linear, image);
}

/* ---- Presenting ---- */

static void append_pair(struct frontend *frontend, command_fn *run, struct render_image *first,
                        struct render_image *second)
{
    frontend_note_image(frontend, first);
    frontend_note_image(frontend, second);
    COMMAND_APPEND(&frontend->stream, run, 0, 0, (struct image_pair){first, second});
}

static void run_swap(struct backend *backend, const struct command *command)
{
    const struct image_pair *pair = command_payload(command);

    image_swap(&backend->transfer, pair->first, pair->second);
}

void render_image_swap(struct render *render, struct render_image *a, struct render_image *b)
{
    append_pair(frontend_of(render), run_swap, a, b);
}

static void run_share(struct backend *backend, const struct command *command)
{
    const struct image_pair *pair = command_payload(command);

    image_share(&backend->transfer, pair->first, pair->second);
}

void render_image_share(struct render *render, struct render_image *destination, struct render_image *source)
{
    append_pair(frontend_of(render), run_share, destination, source);
}

static void run_present(struct backend *backend, const struct command *command)
{
    image_present(&backend->transfer, command_payload(command));
}

void render_present(struct render *render, const struct render_present *present)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_image(frontend, present->image);
    frontend_collect(frontend);
    command_append_copy(&frontend->stream, run_present, 0, present, sizeof(*present));
    frontend_send_submission(frontend);
}
