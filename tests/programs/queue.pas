PROGRAM Queue(output);
{ A queue of shapes, with a variant record and both spellings of brackets. }
label 9;
const Size = 3; Greeting = 'it''s full';
type
  Kind = (circle, square);
  Link = ^Shape;
  Shape = record
    next: Link;
    case form: Kind of
      circle: (radius: real);
      square: (sides: array (.1..Size.) of integer);
  end;
var head: Link; i: 1..Size;

function Area(s: Link): real; forward;

function Area;
begin
  with s^ do
    if form = circle then
      if radius > 0 then Area := 3.14E0 * sqr(radius) else Area := 0
    else Area := sides[1] * sides[2]
end;

begin
  head := nil;
  for i := 1 to Size do begin
    new(head);
    head^.form := circle;
    if not (i in [1, 2..Size]) then goto 9
  end;
  9: writeln(Greeting, Area(head):8:2)
end.
