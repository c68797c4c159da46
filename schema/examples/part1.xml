<?xml version="1.0" encoding="UTF-8"?>
<!-- A Part I as a person would write it. The encoder adds the 78 object, the version and the
     character set. The vehicle and its holder are made up. -->
<certificate xmlns="urn:vrx:certificate:1" part="1">
  <file id="D001">
    <part1-mandatory>
      <state-name>Deutschland</state-name>
      <authority>Example authority</authority>
      <document-number>EX0000001</document-number>
      <registration-number code="A">XX-AB 123</registration-number>
      <first-registration-date code="B">2019-05-02</first-registration-date>
      <personal-data code="C">
        <holder code="C.1">
          <surname code="C.1.1">Beispiel &amp; Söhne</surname>
          <address code="C.1.3">Musterstraße 1, Musterstadt</address>
        </holder>
        <ownership code="C.4">a</ownership>
      </personal-data>
      <vehicle code="D">
        <make code="D.1">Example</make>
        <type code="D.2">E1</type>
        <commercial-description code="D.3">Tourer</commercial-description>
      </vehicle>
      <vin code="E">XXXEXAMPLE0000001</vin>
      <mass code="F">
        <max-technical-mass code="F.1">1850 kg</max-technical-mass>
      </mass>
      <mass-in-service code="G">1320 kg</mass-in-service>
      <registration-date code="I">2019-05-02</registration-date>
      <engine code="P">
        <capacity code="P.1">1498 cm3</capacity>
        <max-net-power code="P.2">85 kW</max-net-power>
        <fuel code="P.3">Benzin</fuel>
      </engine>
      <seating code="S">
        <seats code="S.1">5</seats>
      </seating>
    </part1-mandatory>
  </file>
  <file id="D011">
    <part1-optional>
      <category code="J">M1</category>
      <colour code="R">grün</colour>
    </part1-optional>
  </file>
</certificate>
