%option prefix="json" noyywrap nounput noinput never-interactive batch nodefault

%{
#include "json.tab.h"
#define YY_INPUT(buffer, result, room) result = refill(J, buffer, room)
#define YY_USER_ACTION J->position += yyleng;
#define KEEP(kind) jsonlval.node = token(J, kind, yyleng); return kind
%}

%%

[ \t\n\r]+                                                   ;
[][{}:,]                                                     return yytext[0];
\"([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*\"       KEEP(STRING);
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?               KEEP(NUMBER);
true|false|null                                              KEEP(CONSTANT);

  /* Unfinished tokens have rules of their own, so that the scanner never backs up. */
\"([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*(\\(u[0-9A-Fa-f]{0,3})?)?   |
-?(0|[1-9][0-9]*)(\.|(\.[0-9]+)?[eE][+-]?)                   |
[a-z]+|.                                                     return JSONUNDEF;
