<?xml version="1.0" encoding='UTF-8'?>
<!DOCTYPE version [
  <!ELEMENT version (#PCDATA | b)*>
  <!ATTLIST version kind (new | 2nd) "new" ID ID #IMPLIED>
  <!ENTITY me "a writer" >
]>
<?xml-stylesheet href="note.css"?>
<version kind = "2nd">From &me; &#x41; ]] <b/><![CDATA[ <raw> ]]><!-- a - b --></version>
