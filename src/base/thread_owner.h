/* Asserts that only one thread touches something. It costs nothing where NDEBUG is set. */
#pragma once

#include "base/thread.h"

#include <assert.h>

struct thread_owner {
    uintptr_t thread;
};

/* A thread that stands in for one of ours counts as that one. */
static inline uintptr_t thread_identity(void)
{
    void *self = thread_value(THREAD_SELF);

    return self ? (uintptr_t)self : thread_id();
}

/* The calling thread takes over. The earlier owner must have handed over, by starting this thread or by ending. */
static inline void thread_owner_claim(struct thread_owner *owner)
{
    owner->thread = thread_identity();
}

#define ASSERT_OWNER(owner) assert((owner)->thread == thread_identity())
