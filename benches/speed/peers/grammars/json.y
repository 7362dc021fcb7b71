%define api.prefix {json}
%expect 0

%code requires {
#include "tree.h"
extern job json_job;
#define J (&json_job)
}
%code {
int jsonlex(void);
static void jsonerror(const char *message) {}
}

%union { node *node; list list; }
%token <node> STRING NUMBER CONSTANT
%type <node> value member
%type <list> members values

%%

text: value { J->root = $1; };

value: '{' '}'         { $$ = make(J, OBJECT, 0, NULL); }
     | '{' members '}' { $$ = make(J, OBJECT, 0, $2.first); }
     | '[' ']'         { $$ = make(J, ARRAY, 0, NULL); }
     | '[' values ']'  { $$ = make(J, ARRAY, 0, $2.first); }
     | STRING | NUMBER | CONSTANT;

members: member { $$ = single($1); } | members ',' member { $$ = append($1, $3); };
values: value { $$ = single($1); } | values ',' value { $$ = append($1, $3); };
member: STRING ':' value { $$ = make(J, MEMBER, 0, then($1, $3)); };

%%

ENTRY(json)
