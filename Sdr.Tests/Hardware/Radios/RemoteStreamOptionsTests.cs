using Sdr.Hardware.Radios.Soapy;

namespace Sdr.Tests.Hardware.Radios;

public class RemoteStreamOptionsTests
{
    [Theory]
    [InlineData(4_194_304, null, "tcp", "262216")]
    [InlineData(212_992, null, "tcp", null)]
    [InlineData(4_194_304, "udp", "udp", null)]
    public void PacketsHoldAWholeBlockOnlyWhereSeveralFitTheSocketBuffer(
        int bufferBytes, string? chosen, string protocol, string? packetBytes)
    {
        Dictionary<string, string> options = [], arguments = chosen is null ? [] : new() { ["remote:prot"] = chosen };

        RemoteStreamOptions.AddTo(options, arguments, bufferBytes);

        Assert.Equal((protocol, packetBytes), (options["remote:prot"], options.GetValueOrDefault("remote:mtu")));
    }
}
