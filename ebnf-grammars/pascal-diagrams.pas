program Primes(output);
{ Lists the primes below a limit, from the largest down, and counts the twins among them. }

const
  limit = 100;
  title = 'Eratosthenes'' sieve';

type
  link = ^cell;
  cell = record
    value: integer;
    next: link
  end;

var
  struck: array [2..limit] of boolean;
  primes: link;
  i, twins: integer;

procedure Push(value: integer; var list: link);
var fresh: link;
begin
  new(fresh);
  fresh^.value := value;
  fresh^.next := list;
  list := fresh
end;

function Gap(list: link): integer;
begin
  if list^.next = nil then Gap := -1
  else Gap := -list^.next^.value + list^.value
end;

procedure Strike(prime: integer);
var multiple: integer;
begin
  multiple := prime * prime;
  while multiple <= limit do
  begin
    struck[multiple] := true;
    multiple := multiple + prime
  end
end;

begin
  writeln(title);
  primes := nil;
  twins := 0;
  for i := limit downto 2 do struck[i] := false;
  for i := 2 to limit do
    if not struck[i] then
    begin
      Push(i, primes);
      Strike(i)
    end;
  repeat
    writeln(primes^.value);
    if (Gap(primes) = 2) or (primes^.value = 0) then twins := twins + 1;
    primes := primes^.next
  until primes = nil;
  writeln(twins, ' pairs of twins')
end.
