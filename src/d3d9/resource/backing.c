#include "d3d9/resource/backing.h"

#include "base/free_ranges.h"
#include "base/thread.h"

#include <stdlib.h>

enum {
    DATA_ALIGNMENT = 32,
    VIEW_ALIGNMENT = 64 << 10, /* Windows' granularity of allocation. */

    /* A view of anything smaller would waste more addresses than it saved. */
    MIN_PAGEABLE_BYTES = 8 << 10,

    /* Views stay for a while: programs lock one level after another, and some use a pointer long after they unlock.
     * Fewer stay once addresses grow scarce. */
    MAX_IDLE_BYTES = 256 << 20,
    MAX_IDLE_BYTES_WHEN_CROWDED = 64 << 20,
};

/* Copies share sections, since each costs a handle, and under Wine a file descriptor. A section lasts as long as any
 * copy in it. So copies of like size go together, and a small one that outlives its neighbours pins little. */
static const struct size_class {
    size_t largest_copy, section_bytes;
} size_classes[] = {
    {32 << 10, 1 << 20},
    {256 << 10, 4 << 20},
    {2 << 20, 16 << 20},
    {SIZE_MAX, 0}, /* Each has a section of its own size. */
};

struct backing_section {
    struct list link;
    HANDLE handle;
    const struct size_class *size_class;
    struct free_ranges free;
    uint64_t untouched; /* From here on it was never handed out, and so holds zeros. */
};

static struct {
    struct mutex mutex;
    struct list sections; /* Those that copies share. */
    struct list idle;     /* Oldest first. */
    size_t idle_bytes;
    bool crowded; /* The address space has been nearly full. */
} pager = {MUTEX_INITIALIZER, {&pager.sections, &pager.sections}, .idle = {&pager.idle, &pager.idle}};

static size_t view_start(const struct backing *backing)
{
    return backing->offset / VIEW_ALIGNMENT * VIEW_ALIGNMENT;
}

static size_t view_size(const struct backing *backing)
{
    return backing->offset + backing->size - view_start(backing);
}

static void end_idling(struct backing *backing)
{
    if (!list_is_empty(&backing->idle))
        pager.idle_bytes -= (size_t)align_up(view_size(backing), VIEW_ALIGNMENT);
    list_remove(&backing->idle);
}

static void close_view(struct backing *backing)
{
    end_idling(backing);
    if (backing->allocation)
        UnmapViewOfFile(backing->allocation);
    backing->allocation = backing->data = NULL;
}

static void close_idle_views(size_t bytes_to_keep)
{
    while (pager.idle_bytes > bytes_to_keep)
        close_view(CONTAINER_OF(pager.idle.next, struct backing, idle));
}

/* Windows hands out the lowest addresses that are free, so a high one says that little is left. */
static bool is_in_last_quarter(const void *address)
{
    SYSTEM_INFO system;

    GetSystemInfo(&system);
    return (uintptr_t)address > (uintptr_t)system.lpMaximumApplicationAddress / 4 * 3;
}

static bool open_view(struct backing *backing)
{
    backing->allocation =
        MapViewOfFile(backing->section->handle, FILE_MAP_WRITE, 0, (DWORD)view_start(backing), view_size(backing));
    if (backing->allocation)
        backing->data = (uint8_t *)backing->allocation + backing->offset % VIEW_ALIGNMENT;
    pager.crowded |= !backing->allocation || is_in_last_quarter(backing->allocation);
    return backing->allocation != NULL;
}

static void section_destroy(struct backing_section *section)
{
    list_remove(&section->link);
    if (section->handle)
        CloseHandle(section->handle);
    free_ranges_destroy(&section->free);
    free(section);
}

static struct backing_section *section_create(const struct size_class *size_class, size_t size)
{
    struct backing_section *section = calloc(1, sizeof(*section));

    if (!section)
        return NULL;
    list_init(&section->link);
    section->size_class = size_class;
    section->handle = CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, (DWORD)size, NULL);
    if (!section->handle || !free_ranges_init(&section->free, size)) {
        section_destroy(section);
        return NULL;
    }
    if (size_class->section_bytes)
        list_append(&pager.sections, &section->link);
    return section;
}

/* Older sections come first, so that the newer ones can empty. */
static struct backing_section *take_place(size_t size, uint64_t *offset)
{
    const struct size_class *size_class = size_classes;
    struct backing_section *section;

    while (size > size_class->largest_copy)
        size_class++;
    LIST_FOR_EACH (node, &pager.sections) {
        section = CONTAINER_OF(node, struct backing_section, link);
        if (section->size_class == size_class && free_ranges_take(&section->free, size, DATA_ALIGNMENT, offset))
            return section;
    }
    section = section_create(size_class, MAX(size_class->section_bytes, size));
    if (section)
        free_ranges_take(&section->free, size, DATA_ALIGNMENT, offset);
    return section;
}

static bool allocate_pageable(struct backing *backing, size_t size)
{
    uint64_t offset = 0;

    mutex_lock(&pager.mutex);

    struct backing_section *section = take_place(size, &offset);

    if (section) {
        *backing = (struct backing){.section = section, .offset = (size_t)offset, .size = size};
        backing->needs_zeroing = offset < section->untouched;
        section->untouched = MAX(section->untouched, offset + size);
        list_init(&backing->idle);
    }
    mutex_unlock(&pager.mutex);
    return section != NULL;
}

bool backing_allocate(struct backing *backing, size_t size, bool pageable)
{
    if (pageable && size >= MIN_PAGEABLE_BYTES)
        return allocate_pageable(backing, (size_t)align_up(size, DATA_ALIGNMENT));

    uint8_t *allocation = calloc(1, size + DATA_ALIGNMENT);

    if (!allocation)
        return false;
    *backing = (struct backing){allocation + (-(uintptr_t)allocation & (DATA_ALIGNMENT - 1)), allocation};
    return true;
}

void backing_free(struct backing *backing)
{
    struct backing_section *section = backing->section;

    if (!section) {
        free(backing->allocation);
        return;
    }
    mutex_lock(&pager.mutex);
    close_view(backing);
    free_ranges_give_back(&section->free, backing->offset, backing->size);
    if (!section->free.piece_count)
        section_destroy(section);
    mutex_unlock(&pager.mutex);
}

bool backing_map(struct backing *backing)
{
    if (!backing->section)
        return true;
    mutex_lock(&pager.mutex);
    end_idling(backing);
    if (!backing->data && !open_view(backing)) {
        close_idle_views(0);
        open_view(backing);
    }

    const bool mapped = backing->data != NULL;

    backing->maps += mapped;
    mutex_unlock(&pager.mutex);
    if (mapped && backing->needs_zeroing) {
        memset(backing->data, 0, backing->size);
        backing->needs_zeroing = false;
    }
    return mapped;
}

void backing_unmap(struct backing *backing)
{
    if (!backing->section)
        return;
    mutex_lock(&pager.mutex);
    if (--backing->maps == 0) {
        close_idle_views(pager.crowded ? MAX_IDLE_BYTES_WHEN_CROWDED : MAX_IDLE_BYTES);
        list_append(&pager.idle, &backing->idle);
        pager.idle_bytes += (size_t)align_up(view_size(backing), VIEW_ALIGNMENT);
    }
    mutex_unlock(&pager.mutex);
}
