/* The tree and the arena of the Bison parsers, and the input of their scanners. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Up to FIELD, these are `Group` of src/digest.rs. */
enum group { OBJECT, MEMBER, ARRAY, BLOCK, STATEMENT, OPERATION, VARIABLE, CALL, FUNCTION, TABLE, FIELD, TOKEN, OTHER };

typedef struct node {
    uint16_t group, variant;
    uint32_t length;
    union {
        const char *text;
        struct node *first;
    };
    struct node *next;
} node;

typedef struct { node *first, *last; } list;

/* Gives a block of the caller's arena. */
typedef void *(*supplier)(void *arena, size_t size);

/* One parse: what flex has yet to be given, the end of the last token, and the room left in the current block. */
typedef struct {
    const char *unread, *end, *position;
    node *free, *limit, *root;
    void *arena;
    supplier supply;
} job;

enum { NODES_PER_BLOCK = 168 };

static inline node *make(job *j, enum group group, int variant, node *first) {
    if (__builtin_expect(j->free == j->limit, 0)) {
        j->free = j->supply(j->arena, NODES_PER_BLOCK * sizeof(node));
        j->limit = j->free + NODES_PER_BLOCK;
    }
    *j->free = (node){ .group = group, .variant = variant, .first = first };
    return j->free++;
}

/* The token that the scanner has just matched, as a slice of the input. */
static inline node *token(job *j, int variant, size_t length) {
    node *n = make(j, TOKEN, variant, NULL);
    n->text = j->position - length;
    n->length = length;
    return n;
}

/* Puts `n` in front of the siblings `rest`. */
static inline node *then(node *n, node *rest) { n->next = rest; return n; }

static inline list single(node *n) { return (list){ n, n }; }

static inline list append(list l, node *n) {
    if (!l.first) return single(n);
    l.last->next = n;
    return (list){ l.first, n };
}

/* flex writes into its buffer, so it reads the input in pieces and never holds a copy of the whole. */
static inline size_t refill(job *j, char *buffer, size_t room) {
    size_t left = j->end - j->unread, size = left < room ? left : room;
    memcpy(buffer, j->unread, size);
    j->unread += size;
    return size;
}

/* Defines the state of a parser and the function that src/bison.rs calls. */
#define ENTRY(language) \
    job language##_job; \
    int language##lex_destroy(void); \
    node *language##_tree(const char *text, size_t length, void *arena, supplier supply) { \
        language##_job = (job){ .unread = text, .end = text + length, .position = text, .arena = arena, .supply = supply }; \
        int failed = language##parse(); \
        language##lex_destroy(); \
        return failed ? NULL : language##_job.root; \
    }
