using System.Net;
using Microsoft.AspNetCore.Http;
using Sdr.Receiver.Web;

namespace Sdr.Tests.Receiver.Web;

public class AccessRulesTests
{
    [Theory]
    [InlineData(true, "127.0.0.1:8073")]
    [InlineData(true, "LocalHost:9000")]
    [InlineData(true, "[::1]:8073")]
    [InlineData(true, "localhost:8073", "Origin", "http://localhost:8073")]
    [InlineData(true, "localhost:8073", "Sec-Fetch-Site", "none")]
    [InlineData(false, "")]
    [InlineData(false, "elsewhere.example:8073")]
    [InlineData(false, "localhost.elsewhere.example")]
    [InlineData(false, "0.0.0.0:8073")]
    [InlineData(false, "localhost:8073", "Origin", "http://localhost:8080")]
    [InlineData(false, "localhost:8073", "Origin", "null")]
    [InlineData(false, "localhost:8073", "Sec-Fetch-Site", "cross-site")]
    [InlineData(false, "localhost:8073", "Sec-Fetch-Site", "same-site")]
    public void LoopbackServesAnyoneButAnotherSite(bool isServed, string host, string header = "Accept", string value = "*/*")
    {
        HttpRequest request = Request(host, "/audio.opus");
        request.Headers[header] = value;
        Assert.Equal(isServed, new AccessRules(IPAddress.Loopback).Check(request) is null);
    }

    [Theory]
    [InlineData(true, "/", "document")]
    [InlineData(false, "/", "iframe")]
    [InlineData(false, "/audio.opus", "document")]
    public void ALinkFromElsewhereOpensOnlyThePage(bool isServed, string path, string destination)
    {
        HttpRequest request = Request("localhost", path);
        (request.Headers["Sec-Fetch-Site"], request.Headers["Sec-Fetch-Dest"]) = ("cross-site", destination);
        Assert.Equal(isServed, new AccessRules(IPAddress.Loopback).Check(request) is null);
    }

    [Fact]
    public void AnyOtherAddressNeedsItsOwnToken()
    {
        AccessRules rules = new(IPAddress.Any), other = new(IPAddress.Any);
        bool IsServed(string host, string? token) => rules.Check(Request(host, "/", $"?token={token}")) is null;

        Assert.All(["192.0.2.7:8073", "localhost", Environment.MachineName, $"{Environment.MachineName}.local"], host =>
        {
            Assert.True(IsServed(host, rules.Token));
            Assert.All([null, other.Token, rules.Token![..^1]], wrong => Assert.False(IsServed(host, wrong)));
        });
        Assert.False(IsServed("elsewhere.example", rules.Token));
    }

    private static HttpRequest Request(string host, string path, string query = "") =>
        new DefaultHttpContext { Request = { Host = new(host), Path = path, QueryString = new(query) } }.Request;
}
