%option prefix="lua" noyywrap nounput noinput never-interactive batch nodefault

%{
#include "lua.tab.h"
#define YY_INPUT(buffer, result, room) result = refill(J, buffer, room)
#define YY_USER_ACTION J->position += yyleng;
#define KEEP(kind) lualval.node = token(J, kind, yyleng); return kind

/* Where the open long bracket starts, and the length of its fence. */
static const char *long_start;
static int fence;
%}

%x LONG

HEX    [0-9A-Fa-f]
ESCAPE \\([abfnrtv\\"'0-9]|\r\n?|\n\r?|z[ \t\n\r\f\v]*|x{HEX}{2}|u\{{HEX}+\})

%%

[ \t\n\r\f\v]+                         ;
"--"([^[\n][^\n]*|\[=*([^[=\n][^\n]*)?)? ;
"#!"[^\n]*                             ;

"--"\[=*\[     { long_start = NULL; fence = yyleng - 2; BEGIN(LONG); }
\[=*\[         { long_start = J->position - yyleng; fence = yyleng; BEGIN(LONG); }
<LONG>[^\]]+   ;
<LONG>\]=*     ;
<LONG>\]=*\]   {
                   if (yyleng != fence) {
                       J->position--;
                       yyless(yyleng - 1);
                   } else {
                       BEGIN(INITIAL);
                       if (long_start) {
                           lualval.node = token(J, STRING, J->position - long_start);
                           return STRING;
                       }
                   }
               }
<LONG><<EOF>>  return LUAUNDEF;

break          return BREAK;
do             return DO;
else           return ELSE;
elseif         return ELSEIF;
end            return END;
for            return FOR;
function       return FUNC;
goto           return GOTO;
if             return IF;
in             return IN;
local          return LOCAL;
repeat         return REPEAT;
return         return RETURN;
then           return THEN;
until          return UNTIL;
while          return WHILE;
"::"           return COLONS;
[][(){};:,.=]  return yytext[0];

nil|true|false KEEP(CONSTANT);
"..."          KEEP(DOTS);
or             KEEP(OR);
and            KEEP(AND);
[<>~=]=        KEEP(COMPARE);
"<<"|">>"      KEEP(SHIFT);
".."           KEEP(CONCAT);
[*/%]|"//"     KEEP(MULTIPLY);
not|#          KEEP(PREFIX);
[-+<>|~&^]     KEEP(yytext[0]);

[A-Za-z_][A-Za-z0-9_]*                                   KEEP(NAME);
([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?             |
0[xX]({HEX}+\.?{HEX}*|\.{HEX}+)([pP][+-]?[0-9]+)?        KEEP(NUMERAL);
\"([^"\\\n\r]|{ESCAPE})*\"|'([^'\\\n\r]|{ESCAPE})*'      KEEP(STRING);
.                                                        return LUAUNDEF;
