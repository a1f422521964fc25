<xmeml version="4"><sequence><rate><timebase>25</timebase><ntsc>FALSE</ntsc></rate><timecode><frame>0</frame></timecode>
<marker><in>10</in></marker><media><video><track>
<clipitem><name>a</name><start>0</start><end>-1</end><in>0</in><out>60</out><file id="a"/></clipitem>
<transitionitem><start>40</start><end>60</end><alignment>center</alignment><effect><name>Wipe</name></effect></transitionitem>
<clipitem><start>-1</start><end>100</end><in>0</in><out>60</out><sequence id="s"><media><video><track>
<clipitem><start>0</start><end>30</end><enabled>TRUE</enabled></clipitem></track></video></media></sequence></clipitem>
</track></video></media></sequence></xmeml>
