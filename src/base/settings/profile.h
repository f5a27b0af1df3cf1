/* Built-in settings for games that are known to need them. Everything here is constant, and serves any thread. */
#pragma once

#include "base/util.h"

struct profile {
    const char *game;

    /* The ends of the paths that it is for, parted by |, in any letter case. Each begins at the start of a file's or a
     * folder's name. A * stands for any part of one name. One that ends in / takes every program below that folder. */
    const char *paths;

    const char *settings; /* As the lines of a flip9.ini. */
    const char *symptom;  /* What goes wrong without them. */
    const char *report;   /* The address of the public report that the row rests on. */
};

/* Ends with a NULL game. */
extern const struct profile profile_table[];

/* The first profile that is for the program, or NULL. */
const struct profile *profile_for_program(const char *program_path);
