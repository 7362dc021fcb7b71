MODULE Trees; (* search trees (* with a nested comment *) *)
  IMPORT Out, M := Math;

  CONST Mask* = {0, 1..3}; Newline = 0AX; Big = 0FFH; Half = 5.0E-1;

  TYPE
    Node* = POINTER TO NodeDesc;
    NodeDesc* = RECORD key*: INTEGER; left, right: Node END;
    Named = POINTER TO RECORD (NodeDesc) name: ARRAY 2, 16 OF CHAR END;
    Visit* = PROCEDURE (n: Node; VAR total: INTEGER): BOOLEAN;

  VAR root: Node; i: INTEGER;

  PROCEDURE Insert*(VAR n: Node; key: INTEGER);
  BEGIN
    IF n = NIL THEN NEW(n); n.key := key
    ELSIF key < n^.key THEN Insert(n.left, key)
    ELSE Insert(n.right, key)
    END
  END Insert;

  PROCEDURE Depth(n: Node; a: ARRAY OF INTEGER): INTEGER;
    VAR d: INTEGER;
  BEGIN
    d := 0;
    WHILE (n # NIL) & ~(n IS Named) DO n := n.left; INC(d)
    ELSIF n # NIL DO n(Named).name[0, 1] := "x"; n := n.right
    END;
    CASE d MOD 4 OF 0..1: Out.String("low") | 2, 3: Out.Ln | END
    RETURN d + FLOOR(M.sqrt(2.))
  END Depth;

BEGIN
  FOR i := 9 TO 0 BY -1 DO Insert(root, i * 7 DIV 3) END;
  REPEAT DEC(i) UNTIL (i IN Mask) OR TRUE
END Trees.
