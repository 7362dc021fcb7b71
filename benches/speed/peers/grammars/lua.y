/* Lua 5.4. */
%define api.prefix {lua}

%code requires {
#include "tree.h"
extern job lua_job;
#define J (&lua_job)
}
%code {
int lualex(void);
static void luaerror(const char *message) {}
#define STAT(variant, children) make(J, STATEMENT, variant, children)
#define PART(variant, children) make(J, OTHER, variant, children)
#define BINARY(left, operator, right) make(J, OPERATION, 2, then(left, then(operator, right)))
}

%union { node *node; list list; }
%token BREAK DO ELSE ELSEIF END FOR FUNC GOTO IF IN LOCAL REPEAT RETURN THEN UNTIL WHILE COLONS
%token <node> NAME NUMERAL STRING CONSTANT DOTS
%token <node> OR AND COMPARE '<' '>' '|' '~' '&' SHIFT CONCAT '+' '-' MULTIPLY PREFIX '^'
%type <node> block stat last exps_opt otherwise funcname attname var exp prefix call args body parameters table field
%type <list> stats branches path attnames vars names exps fields

/* A parenthesis goes on with a call, and never starts the next statement. */
%precedence ENDS
%precedence '('
%left OR
%left AND
%left COMPARE '<' '>'
%left '|'
%left '~'
%left '&'
%left SHIFT
%right CONCAT
%left '+' '-'
%left MULTIPLY
%precedence PREFIX
%right '^'

%%

chunk: block { J->root = $1; };

block: stats      { $$ = make(J, BLOCK, 0, $1.first); }
     | stats last { $$ = make(J, BLOCK, 0, append($1, $2).first); };

stats: %empty { $$ = single(NULL); } | stats stat { $$ = append($1, $2); };

last: RETURN exps_opt { $$ = STAT(RETURN, $2); } | RETURN exps_opt ';' { $$ = STAT(RETURN, $2); };

/* This comes before `stat`, so that it wins the one reduce/reduce conflict, which is on a parenthesis too. */
prefix: var | call | '(' exp ')' { $$ = PART('(', $2); };

stat: ';'                          { $$ = STAT(';', NULL); }
    | vars '=' exps                { $$ = STAT('=', then(PART(',', $1.first), $3.first)); }
    | call                         { $$ = STAT('(', $1); }
    | COLONS NAME COLONS           { $$ = STAT(COLONS, $2); }
    | BREAK                        { $$ = STAT(BREAK, NULL); }
    | GOTO NAME                    { $$ = STAT(GOTO, $2); }
    | DO block END                 { $$ = STAT(DO, $2); }
    | WHILE exp DO block END       { $$ = STAT(WHILE, then($2, $4)); }
    | REPEAT block UNTIL exp       { $$ = STAT(REPEAT, then($2, $4)); }
    | branches otherwise END       { $$ = STAT(IF, append($1, $2).first); }
    | FOR NAME '=' exp ',' exp DO block END         { $$ = STAT(FOR, then($2, then($4, then($6, $8)))); }
    | FOR NAME '=' exp ',' exp ',' exp DO block END { $$ = STAT(FOR, then($2, then($4, then($6, then($8, $10))))); }
    | FOR names IN exps DO block END { $$ = STAT(IN, then(PART(',', $2.first), append($4, $6).first)); }
    | FUNC funcname body           { $$ = STAT(FUNC, then($2, $3)); }
    | LOCAL FUNC NAME body         { $$ = STAT(NAME, then($3, $4)); }
    | LOCAL attnames               { $$ = STAT(LOCAL, PART(',', $2.first)); }
    | LOCAL attnames '=' exps      { $$ = STAT(LOCAL, then(PART(',', $2.first), $4.first)); };

branches: IF exp THEN block              { $$ = append(single($2), $4); }
        | branches ELSEIF exp THEN block { $$ = append(append($1, $3), $5); };
otherwise: %empty { $$ = NULL; } | ELSE block { $$ = $2; };

funcname: path { $$ = PART('.', $1.first); } | path ':' NAME { $$ = PART(':', append($1, $3).first); };
attname: NAME | NAME '<' NAME '>' { $$ = PART('<', then($1, $3)); };

path: NAME        { $$ = single($1); } | path '.' NAME        { $$ = append($1, $3); };
attnames: attname { $$ = single($1); } | attnames ',' attname { $$ = append($1, $3); };
vars: var         { $$ = single($1); } | vars ',' var         { $$ = append($1, $3); };
names: NAME       { $$ = single($1); } | names ',' NAME       { $$ = append($1, $3); };
exps: exp         { $$ = single($1); } | exps ',' exp         { $$ = append($1, $3); };
fields: field     { $$ = single($1); } | fields separator field { $$ = append($1, $3); };
exps_opt: %empty  { $$ = NULL; }       | exps                 { $$ = $1.first; };

exp: CONSTANT | NUMERAL | STRING | DOTS | table
   | prefix %prec ENDS
   | FUNC body            { $$ = $2; }
   | exp OR exp           { $$ = BINARY($1, $2, $3); }
   | exp AND exp          { $$ = BINARY($1, $2, $3); }
   | exp COMPARE exp      { $$ = BINARY($1, $2, $3); }
   | exp '<' exp          { $$ = BINARY($1, $2, $3); }
   | exp '>' exp          { $$ = BINARY($1, $2, $3); }
   | exp '|' exp          { $$ = BINARY($1, $2, $3); }
   | exp '~' exp          { $$ = BINARY($1, $2, $3); }
   | exp '&' exp          { $$ = BINARY($1, $2, $3); }
   | exp SHIFT exp        { $$ = BINARY($1, $2, $3); }
   | exp CONCAT exp       { $$ = BINARY($1, $2, $3); }
   | exp '+' exp          { $$ = BINARY($1, $2, $3); }
   | exp '-' exp          { $$ = BINARY($1, $2, $3); }
   | exp MULTIPLY exp     { $$ = BINARY($1, $2, $3); }
   | exp '^' exp          { $$ = BINARY($1, $2, $3); }
   | PREFIX exp           { $$ = make(J, OPERATION, 1, then($1, $2)); }
   | '-' exp %prec PREFIX { $$ = make(J, OPERATION, 1, then($1, $2)); }
   | '~' exp %prec PREFIX { $$ = make(J, OPERATION, 1, then($1, $2)); };

var: NAME               { $$ = make(J, VARIABLE, NAME, $1); }
   | prefix '[' exp ']' { $$ = make(J, VARIABLE, '[', then($1, $3)); }
   | prefix '.' NAME    { $$ = make(J, VARIABLE, '.', then($1, $3)); };

call: prefix args          { $$ = make(J, CALL, '(', then($1, $2)); }
    | prefix ':' NAME args { $$ = make(J, CALL, ':', then($1, then($3, $4))); };

args: '(' exps_opt ')' { $$ = $2; } | table | STRING;

body: '(' parameters ')' block END { $$ = make(J, FUNCTION, 0, then($2, $4)); };
parameters: %empty         { $$ = PART(',', NULL); }
          | DOTS           { $$ = PART(DOTS, NULL); }
          | names          { $$ = PART(',', $1.first); }
          | names ',' DOTS { $$ = PART(DOTS, $1.first); };

table: '{' '}'                  { $$ = make(J, TABLE, 0, NULL); }
     | '{' fields '}'           { $$ = make(J, TABLE, 0, $2.first); }
     | '{' fields separator '}' { $$ = make(J, TABLE, 0, $2.first); };
separator: ',' | ';';

field: '[' exp ']' '=' exp { $$ = make(J, FIELD, '[', then($2, $5)); }
     | NAME '=' exp        { $$ = make(J, FIELD, NAME, then($1, $3)); }
     | exp                 { $$ = make(J, FIELD, 0, $1); };

%%

ENTRY(lua)
