using CsCheck;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Pipeline;

namespace Sdr.Tests.Receiver.Pipeline;

public class AudioSelectorTests
{
    private const int RateHz = 8000, Length = 4000;

    private static readonly Gen<(int From, int To, int Lag)> Call =
        Gen.Select(Gen.Int[0, Length], Gen.Int[0, Length], Gen.Int[0, 900]);

    [Fact]
    public void TheFirstOpenChannelIsHeardWithoutAClickHoweverFarEachTrails() =>
        Gen.Select(Call.Array[1, 4], Gen.Int[1, 700]).Sample((calls, step) =>
        {
            // Channel k holds the level k + 1 while it is open.
            float[][] audio = [.. calls.Select((call, k) =>
                Enumerable.Range(0, Length).Select(n => n >= call.From && n < call.To ? k + 1f : 0).ToArray())];
            var selector = new AudioSelector(RateHz, audioChannels: 1);
            int[] sent = new int[calls.Length];
            List<float> heard = [];
            for (int now = step; heard.Count < Length; now += step)
            {
                for (int k = calls.Length - 1; k >= 0; k--)
                {
                    int reached = Math.Clamp(now - calls[k].Lag, 0, Length);
                    int from = Math.Max(sent[k], calls[k].From), to = Math.Min(reached, calls[k].To);
                    sent[k] = reached;
                    if (from >= to)
                        continue;
                    var block = new AudioBlock();
                    block.Set(audio[k].AsSpan(from..to));
                    selector.Offer(k, from, block);
                }
                selector.Take(sent.Min());
                heard.AddRange(selector.Audio.Samples);
            }

            float[] wanted =
                [.. Enumerable.Range(0, Length).Select(n => audio.Select(one => one[n]).FirstOrDefault(x => x != 0))];
            for (int n = 1, steady = 0; n < Length; n++)
            {
                steady = wanted[n] == wanted[n - 1] ? steady + 1 : 0;
                if (steady > RateHz / 50)
                    Assert.Equal(wanted[n], heard[n]);

                // A squelch fades its own call in, so only the end of a call, or its being cut short, is smoothed.
                if (wanted[n - 1] != 0)
                    Assert.Equal(heard[n - 1], heard[n], 0.9f);
            }
        });
}
