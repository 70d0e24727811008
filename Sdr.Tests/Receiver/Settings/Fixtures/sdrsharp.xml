<?xml version="1.0"?>
<ArrayOfMemoryEntry xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsd="http://www.w3.org/2001/XMLSchema">
  <MemoryEntry>
    <IsFavourite>false</IsFavourite>
    <Name>Net</Name>
    <GroupName>Amateur</GroupName>
    <Frequency>7100000</Frequency>
    <DetectorType>LSB</DetectorType>
    <Shift>-125000000</Shift>
    <FilterBandwidth>2400</FilterBandwidth>
  </MemoryEntry>
  <MemoryEntry>
    <IsFavourite>false</IsFavourite>
    <Name>Café &amp; Bar</Name>
    <GroupName>General</GroupName>
    <Frequency>98500000</Frequency>
    <DetectorType>WFM</DetectorType>
    <Shift>0</Shift>
    <FilterBandwidth>180000</FilterBandwidth>
  </MemoryEntry>
  <MemoryEntry>
    <IsFavourite>false</IsFavourite>
    <Name>#2</Name>
    <GroupName>General</GroupName>
    <Frequency>145650000</Frequency>
    <DetectorType>NFM</DetectorType>
    <Shift>0</Shift>
    <FilterBandwidth>12500</FilterBandwidth>
  </MemoryEntry>
</ArrayOfMemoryEntry>
