/* Locks whose flags or ranges Windows ignores, and memory that is read during the draw. */
#include "props.h"

/* Every way to get a buffer that the CPU reads on Windows. */
static const struct {
    const char *name;
    DWORD behavior, usage;
    D3DPOOL pool;
} cpu_buffers[] = {
    {"system memory", D3DCREATE_HARDWARE_VERTEXPROCESSING, STREAMED, D3DPOOL_SYSTEMMEM},
    {"static system memory", D3DCREATE_HARDWARE_VERTEXPROCESSING, 0, D3DPOOL_SYSTEMMEM},
    {"software device", D3DCREATE_SOFTWARE_VERTEXPROCESSING, STREAMED, D3DPOOL_DEFAULT},
    {"software device, managed", D3DCREATE_SOFTWARE_VERTEXPROCESSING, 0, D3DPOOL_MANAGED},
    {"mixed device", D3DCREATE_MIXED_VERTEXPROCESSING, STREAMED | D3DUSAGE_SOFTWAREPROCESSING, D3DPOOL_DEFAULT},
};

static void open_for(DWORD behavior)
{
    if (behavior == D3DCREATE_HARDWARE_VERTEXPROCESSING)
        open_game();
    else
        open_game_with(behavior);
}

/* Dark Romance: Vampire in Love overwrites, with NOOVERWRITE, vertices that it has just drawn. Halo 2 locks system
 * memory with DISCARD and goes on using the rest of the buffer. Both count on a draw that has read its vertices when
 * it returns, and so does a game that writes with no lock at all. */
TEST(a_buffer_that_the_cpu_reads_is_read_during_the_draw_and_never_discarded)
{
    FOR_EACH_ROW(row, cpu_buffers)
    {
        open_for(row->behavior);

        IDirect3DVertexBuffer9 *buffer = bind_quads(2, row->usage, row->pool);
        struct quad *kept = lock_quad(buffer, 0, 0);

        CHECK_OK(CALL(buffer, Unlock));
        store_quad(buffer, 0, D3DLOCK_NOOVERWRITE, left_half(RED));
        draw_stored(0);
        store_quad(buffer, 0, D3DLOCK_NOOVERWRITE, right_half(GREEN));
        draw_stored(0);
        CHECK_HALVES(RED, GREEN);

        store_quad(buffer, 1, D3DLOCK_DISCARD, left_half(BLUE));
        clear_target(game, BLACK);
        draw_stored(0);
        draw_stored(1);
        CHECK_HALVES(BLUE, GREEN);

        *kept = whole(WHITE);
        draw_stored(0);
        CHECK_MIDDLE(WHITE);
    }
}

TEST(indices_in_system_memory_are_read_during_the_draw)
{
    static const D3DPOOL vertex_pools[] = {D3DPOOL_MANAGED, D3DPOOL_SYSTEMMEM};

    for (size_t i = 0; i < ARRAY_SIZE(vertex_pools); i++) {
        const struct quad quads[] = {whole(BLUE), left_half(RED), right_half(GREEN)};
        WORD *indices;

        open_game();
        bind_stream(0, vertex_pools[i], quads, sizeof(quads), sizeof(struct vertex));

        IDirect3DIndexBuffer9 *buffer = bind_quad_indices(D3DPOOL_SYSTEMMEM, 4);

        draw_indexed(0);
        REQUIRE_OK(CALL(buffer, Lock, 0, 0, (void **)&indices, D3DLOCK_NOOVERWRITE));
        for (int corner = 0; corner < 6; corner++)
            indices[corner] += 8;
        CHECK_OK(CALL(buffer, Unlock));
        OK(DrawIndexedPrimitive, D3DPT_TRIANGLELIST, -4, 0, 1, 0, 2); /* Its range of vertices is wrong. */
        CHECK_HALVES(RED, GREEN);
    }
}

static const D3DVERTEXELEMENT9 color_in_stream_1[] = {
    {0, 0, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_POSITION, 0},
    {1, 0, D3DDECLTYPE_D3DCOLOR, 0, D3DDECLUSAGE_COLOR, 0},
    D3DDECL_END(),
};

TEST(streams_in_system_memory_and_on_the_gpu_stay_in_step)
{
    static const D3DCOLOR colors[] = {RED, RED, RED, RED, GREEN, GREEN, GREEN, GREEN};
    const struct quad quads[] = {left_half(0), right_half(0)};

    for (UINT in_memory = 0; in_memory < 2; in_memory++) {
        open_game();
        set_declaration(game, color_in_stream_1);
        bind_stream(0, in_memory == 0 ? D3DPOOL_SYSTEMMEM : D3DPOOL_DEFAULT, quads, sizeof(quads),
                    sizeof(struct vertex));
        bind_stream(1, in_memory == 1 ? D3DPOOL_SYSTEMMEM : D3DPOOL_DEFAULT, colors, sizeof(colors), sizeof(*colors));
        bind_quad_indices(D3DPOOL_DEFAULT, 0);
        draw_stored(1);
        draw_indexed(0);
        CHECK_HALVES(RED, GREEN);
        clear_target(game, BLACK);
        draw_indexed(1);
        CHECK_HALVES(BLACK, GREEN);
    }
}

TEST(instance_data_may_be_in_system_memory)
{
    static const D3DCOLOR colors[] = {RED, GREEN, BLUE};
    const struct quad quads[] = {left_half(0), right_half(0)};

    open_game();
    set_declaration(game, color_in_stream_1);
    set_vertex_shader(game, "vs_2_0|dcl_position v0|dcl_color v1|mov oPos, v0|mov oD0, v1");
    bind_stream(0, D3DPOOL_SYSTEMMEM, quads, sizeof(quads), sizeof(struct vertex));
    bind_stream(1, D3DPOOL_SYSTEMMEM, colors, sizeof(colors), sizeof(*colors));
    bind_quad_indices(D3DPOOL_DEFAULT, 0);
    OK(SetStreamSourceFreq, 0, D3DSTREAMSOURCE_INDEXEDDATA | 2);
    OK(SetStreamSourceFreq, 1, D3DSTREAMSOURCE_INSTANCEDATA | 1);
    draw_indexed(1);
    CHECK_HALVES(BLACK, GREEN);
}

TEST(system_memory_may_have_an_odd_stride_and_more_vertices_than_one_copy_holds)
{
    enum {
        STRIDE = sizeof(struct vertex) + 1,
        VERTICES = 30000
    };
    static uint8_t bytes[VERTICES * STRIDE];
    const struct quad quad = whole(GREEN);

    for (size_t corner = 0; corner < 4; corner++)
        memcpy(bytes + (VERTICES - 4 + corner) * STRIDE, &quad.corners[corner], sizeof(struct vertex));
    open_game();
    bind_stream(0, D3DPOOL_SYSTEMMEM, bytes, sizeof(bytes), STRIDE);
    for (UINT vertices = VERTICES / 3; vertices <= VERTICES; vertices += VERTICES / 3) {
        clear_target(game, BLACK);
        OK(DrawPrimitive, D3DPT_TRIANGLESTRIP, VERTICES - vertices, vertices - 2);
        CHECK_HALVES(GREEN, GREEN);
    }
}

TEST(outside_the_managed_pool_a_read_only_lock_can_write)
{
    static const DWORD usages[] = {0, D3DUSAGE_DYNAMIC};

    for (size_t i = 0; i < ARRAY_SIZE(usages); i++) {
        open_game();

        IDirect3DVertexBuffer9 *buffer = bind_quads(1, usages[i], D3DPOOL_DEFAULT);

        store_quad(buffer, 0, 0, left_half(RED));
        draw_stored(0);
        store_quad(buffer, 0, D3DLOCK_READONLY, right_half(GREEN));
        draw_stored(0);
        CHECK_HALVES(RED, GREEN);
    }

    IDirect3DTexture9 *texture = new_texture(4, 1, D3DUSAGE_DYNAMIC, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);
    IDirect3DSurface9 *plain = new_plain(4, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);

    set_texture(game, 0, texture);
    draw(whole(WHITE));
    fill_surface(level_of(texture, 0), D3DLOCK_READONLY, BLUE);
    draw(whole(WHITE));
    CHECK_MIDDLE(BLUE);
    fill_surface(plain, D3DLOCK_READONLY, RED);
    OK(StretchRect, plain, NULL, back_buffer(), NULL, D3DTEXF_POINT);
    CHECK_MIDDLE(RED);
}

TEST(discard_keeps_the_pixels_of_a_surface_that_is_not_dynamic)
{
    D3DLOCKED_RECT locked;

    open_game();

    IDirect3DSurface9 *plain = new_plain(4, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);

    OK(ColorFill, plain, NULL, GREEN);
    REQUIRE_OK(CALL(plain, LockRect, &locked, NULL, D3DLOCK_DISCARD));
    CHECK_OK(CALL(plain, UnlockRect));
    OK(StretchRect, plain, NULL, back_buffer(), NULL, D3DTEXF_POINT);
    CHECK_MIDDLE(GREEN);
}

TEST(a_lock_makes_its_area_dirty_whatever_is_unlocked_afterwards)
{
    static const D3DPOOL pools[] = {D3DPOOL_MANAGED, D3DPOOL_DEFAULT};

    for (size_t i = 0; i < ARRAY_SIZE(pools); i++) {
        D3DLOCKED_RECT locked;

        open_game();

        IDirect3DTexture9 *texture =
            new_texture(4, 2, pools[i] == D3DPOOL_DEFAULT ? D3DUSAGE_DYNAMIC : 0, D3DFMT_A8R8G8B8, pools[i]);

        set_texture(game, 0, texture);
        draw(whole(WHITE));
        REQUIRE_OK(CALL(texture, LockRect, 0, &locked, NULL, 0));
        fill_locked(locked, 4, GREEN);
        CHECK_OK(CALL(texture, UnlockRect, 1));
        draw(whole(WHITE));
        CHECK_MIDDLE(GREEN);
    }
}

static void check_pointer_after_loading(int megabytes)
{
    D3DLOCKED_RECT first, other;

    open_game();

    IDirect3DTexture9 *texture = new_texture(256, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    REQUIRE_OK(CALL(texture, LockRect, 0, &first, NULL, 0));
    fill_locked(first, 256, GREEN);
    CHECK_OK(CALL(texture, UnlockRect, 0));
    for (int loaded = 0; loaded < megabytes; loaded += 4) {
        texture = new_texture(1024, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);
        REQUIRE_OK(CALL(texture, LockRect, 0, &other, NULL, 0));
        CHECK_OK(CALL(texture, UnlockRect, 0));
    }
    REQUIRE(!IsBadReadPtr(first.pBits, sizeof(D3DCOLOR)));
    CHECK_RGB(*(D3DCOLOR *)first.pBits, GREEN);
}

CHILD_TEST(loads_400_mb_and_uses_the_first_pointer)
{
    check_pointer_after_loading(400);
}

/* Saints Row 2, Dark Sector and Dungeon Lords. It matters in 32 bits, where textures give their addresses up. */
TEST(a_managed_textures_pointer_stays_good_after_more_loading)
{
    check_pointer_after_loading(128);
    CHECK_CHILD(loads_400_mb_and_uses_the_first_pointer, "FLIP9_KEEP_TEXTURES_MAPPED=on");
}

/* Phantasmat, on a software device, locks all of one large buffer before each draw and rewrites its first quad. */
TEST(a_software_device_can_rewrite_a_large_buffer_before_each_draw)
{
    struct quad *quads;

    open_game_with(D3DCREATE_SOFTWARE_VERTEXPROCESSING);

    IDirect3DVertexBuffer9 *buffer = bind_quads(1000, D3DUSAGE_WRITEONLY, D3DPOOL_DEFAULT);

    for (int column = 0; column < TARGET_SIZE; column++) {
        REQUIRE_OK(CALL(buffer, Lock, 0, 0, (void **)&quads, 0));
        quads[0] = band((float)column / CENTER - 1.01f, 1, 0, BLACK + 4 * column);
        CHECK_OK(CALL(buffer, Unlock));
        draw_stored(0);
    }
    CHECK_HALVES(4 * (CENTER / 2), 4 * (CENTER * 3 / 2));
}

/* Risen, NosTale and Burnout Paradise fill new managed resources through read-only locks. */
TEST(a_managed_resource_is_sent_whole_at_its_first_use_whatever_its_locks_said)
{
    open_game();

    IDirect3DTexture9 *texture = new_texture(4, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    fill_surface(level_of(texture, 0), D3DLOCK_READONLY, 0xff00ffff);
    set_texture(game, 0, texture);
    store_quad(bind_quads(1, D3DUSAGE_WRITEONLY, D3DPOOL_MANAGED), 0, D3DLOCK_READONLY, whole(0xffffff00));
    draw_stored(0);
    CHECK_MIDDLE(GREEN);
}

/* Rayman 3 loses geometry if DISCARD is heeded for a buffer that is not for streaming. */
TEST(discard_keeps_the_contents_of_a_static_buffer)
{
    open_game();

    IDirect3DVertexBuffer9 *buffer = bind_quads(2, 0, D3DPOOL_DEFAULT);

    store_quad(buffer, 1, 0, right_half(GREEN));
    draw_stored(1);
    clear_target(game, BLACK);
    store_quad(buffer, 0, D3DLOCK_DISCARD, left_half(RED));
    draw_stored(0);
    draw_stored(1);
    CHECK_HALVES(RED, GREEN);
}

/* Dragon Age: Origins discards one buffer many times with no draw in between. Windows gives the same memory each time,
 * and a layer that gives new memory runs out of it. */
TEST(discarding_a_buffer_that_was_not_drawn_from_takes_no_new_memory)
{
    open_game();

    IDirect3DVertexBuffer9 *buffer = bind_quads(10000, STREAMED, D3DPOOL_DEFAULT);
    const struct quad *first = lock_quad(buffer, 0, D3DLOCK_DISCARD);

    CHECK_OK(CALL(buffer, Unlock));
    for (int i = 0; i < 100 && CHECK(lock_quad(buffer, 0, D3DLOCK_DISCARD) == first); i++)
        CHECK_OK(CALL(buffer, Unlock));
}

/* Resident Evil 0 locks a dynamic buffer with no flag in every frame. */
TEST(a_lock_with_no_flag_leaves_earlier_draws_and_the_rest_of_a_dynamic_buffer_alone)
{
    open_game();

    IDirect3DVertexBuffer9 *buffer = bind_quads(2, STREAMED, D3DPOOL_DEFAULT);

    store_quad(buffer, 0, 0, whole(RED));
    store_quad(buffer, 1, 0, band(0.75f, 1, 0, BLUE));
    draw_stored(0);
    store_quad(buffer, 0, 0, right_half(GREEN));
    draw_stored(0);
    draw_stored(1);
    CHECK_HALVES(RED, GREEN);
    CHECK_AT(TARGET_SIZE - 2, CENTER, BLUE);
}

/* The three S.T.A.L.K.E.R. games lock a part of a vertex buffer, and go on beyond it. */
TEST(a_nooverwrite_lock_of_a_streamed_buffer_reaches_past_its_range)
{
    open_game();

    IDirect3DVertexBuffer9 *buffer = bind_quads(1000, STREAMED, D3DPOOL_DEFAULT);

    store_quad(buffer, 0, D3DLOCK_DISCARD, left_half(RED));
    draw_stored(0);
    lock_quad(buffer, 1, D3DLOCK_NOOVERWRITE)[900] = right_half(GREEN);
    CHECK_OK(CALL(buffer, Unlock));
    draw_stored(901);
    CHECK_HALVES(RED, GREEN);
}
