<CsoundSynthesizer>
; The peer of synthesis.cc: the paper's 2,336 lines for 145.44 s, one bank to a channel, with steady amplitudes.
<CsOptions>
--nosound -d -m0
</CsOptions>
<CsInstruments>
sr = 48000
ksmps = 960
nchnls = 2
0dbfs = 1

giLines = 2336
giSine ftgen 0, 0, 65536, 10, 1
giHertz ftgen 0, 0, 4096, -2, 0
giLevels ftgen 0, 0, 4096, -2, 0

instr 1
  iLine = 0
  while iLine < giLines do
    tableiw 6.875 * 2 ^ (int(iLine / 32) / 12) * (1 + iLine % 32), iLine, giHertz
    tableiw 1 / giLines, iLine, giLevels
    iLine += 1
  od
  aLeft adsynt2 1, 1, giSine, giHertz, giLevels, giLines, 2
  aRight adsynt2 1, 1, giSine, giHertz, giLevels, giLines, 2
  outs aLeft, aRight
endin
</CsInstruments>
<CsScore>
i 1 0 145.44
</CsScore>
</CsoundSynthesizer>
