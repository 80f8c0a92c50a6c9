using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Pairs.Tests;

public class ParserTests
{
    private static readonly PairDefinition Gate = new(new("Acme.Gate", "Enter"), new("Acme.Gate", "Leave"), PairOptions.Lock | PairOptions.Thread);

    [Theory]
    [InlineData("Acme.Gate.Enter -> Acme.Gate.Leave lock thread")]
    [InlineData("Acme.Gate.Enter->Acme.Gate.Leave lock thread")]
    [InlineData("\tAcme.Gate.Enter\t->\tAcme.Gate.Leave\tlock\tthread\t")]
    [InlineData("\r\n\r\n# gates\r\n  \r\nAcme.Gate.Enter -> Acme.Gate.Leave lock thread\r\n")]
    [InlineData("# gates\rAcme.Gate.Enter -> Acme.Gate.Leave lock thread\r")]
    [InlineData("Acme.Gate.Enter -> Acme.Gate.Leave lock thread # not -> nested")]
    [InlineData("Acme.Gate.Enter -> Acme.Gate.Leave lock thread#nested")]
    [InlineData("// gates\nAcme.Gate.Enter -> Acme.Gate.Leave lock thread // nested")]
    [InlineData("Acme.Gate.Enter() -> Acme.Gate.Leave() lock thread")]
    [InlineData("Acme.Gate.Enter (int, (int, List<int>)) -> Acme.Gate.Leave( ) lock thread")]
    [InlineData("Acme.Gate.Enter -> Acme.Gate.Leave LOCK, Thread")]
    [InlineData("Acme.Gate.Enter -> Acme.Gate.Leave, lock,thread;")]
    [InlineData("Acme.Gate.Enter -> Acme.Gate.Leave lock | thread lock")]
    [InlineData("Acme.Gate.Enter -> Leave lock thread")]
    [InlineData("Acme.Gate.Enter => Acme.Gate.Leave lock thread")]
    [InlineData("Acme.Gate.Enter\u00A0\u2192\u00A0Acme.Gate.Leave lock thread")]
    [InlineData("Acme.Gate.Enter \u2013> Acme.Gate.Leave lock thread")]
    [InlineData("\uFEFFAcme.Gate.Enter\u200B -> Acme.Gate.Leave lock thread")]
    [InlineData("global::Acme.@Gate.Enter -> global::Acme.Gate.Leave lock thread")]
    [InlineData("Acme.Gate<T>.Enter<U>->Acme.Gate<TKey, List<TValue>>.Leave lock thread")]
    [InlineData("Acme.Gate`1.Enter``1 -> Acme.Gate<,>.Leave lock thread")]
    [InlineData("Acme+Gate.Enter -> Acme.Gate{T}.Leave lock thread")]
    public void Every_spelling_gives_the_same_pair(string text)
    {
        PairsFile file = Parse(text);

        Assert.Empty(file.Problems);
        Assert.Equal(Gate, Assert.Single(file.Pairs).Definition);
    }

    [Theory]
    [InlineData("Acme.Gate.Enter", "Expected '->' after 'Acme.Gate.Enter', but found the end of the line")]
    [InlineData("Acme.Gate.Enter Acme.Gate.Leave", "but found 'Acme.Gate.Leave'")]
    [InlineData("Acme.Gate.Enter > Acme.Gate.Leave", "Expected '->'")]
    [InlineData("-> Acme.Gate.Leave", "Expected the name of the open")]
    [InlineData("Acme.Gate<T.Enter -> Leave", "Expected the name of the open")]
    [InlineData("Acme.Gate.Enter( -> Leave", "Expected the name of the open")]
    [InlineData("Acme..Enter -> Leave", "Expected the name of the open")]
    [InlineData("Enter -> Leave", "'Enter' names no type")]
    [InlineData("Acme.Gate.Enter ->", "Expected the name of the close")]
    [InlineData("Acme.Gate.Enter -> Acme.Gate. lock", "Expected the name of the close")]
    [InlineData("Acme.Gate.Enter -> lock thread", "found the option 'lock'")]
    [InlineData("Acme.Gate.Enter -> Leave -> Acme.Gate.Drop", "write one pair on each line")]
    [InlineData("Acme.Gate.Enter -> Leave lcok", "Unknown option 'lcok'; did you mean 'lock'?")]
    [InlineData("Acme.Gate.Enter -> Leave 1", "Expected an option, but found '1'")]
    [InlineData("Acme.Gate.Enter -> Leave recursive", "the options are asynclocal, caught, keyed, lenient, lock")]
    [InlineData("Acme.Gate.Enter -> Leave lock=false", "'lock' takes no value")]
    [InlineData("Acme.Gate.Enter -> Leave held", "'held' needs a value")]
    [InlineData("Acme.Gate.Enter -> Leave name=\"open", "'name' needs a value")]
    [InlineData("Acme.Gate.Enter -> Leave off", "put it at the start of the line")]
    [InlineData("Acme.Gate.Depth -> Depth", "add 'value'")]
    [InlineData("Caf\uFFFD.Gate.Enter -> Leave", "save the file as UTF-8")]
    [InlineData("off", "Expected a member, a type or a namespace")]
    [InlineData("off System.Console System.IO", "write one 'off' on each line")]
    public void A_bad_line_tells_its_cause_and_the_others_still_apply(string line, string cause)
    {
        string text = $"A.B.Open -> Close\n{line}\nA.B.Push -> Pop";

        PairsFile file = Parse(text);

        PairsProblem problem = Assert.Single(file.Problems);
        Assert.Contains(cause, problem.Message);
        Assert.Equal(line, text.Substring(problem.Span.Start, problem.Span.Length));
        Assert.Equal(["Open", "Push"], file.Pairs.Select(pair => pair.Definition.Open.Member));
    }

    [Theory]
    [InlineData("name=\"C# gate\" held=IsHeld|Depth free=Slots acquired=StolenException")]
    [InlineData("NAME = 'C# gate', Held=IsHeld(), held=Depth, free=\"Slots\", acquired=Acme.StolenException")]
    [InlineData("name=\u201CC# gate\u201D held=Acme.Gate.IsHeld | Depth free=Slots acquired=StolenException # name=other")]
    public void Options_with_values_are_read(string options)
    {
        PairDefinition pair = Assert.Single(Parse($"Acme.Gate.Enter -> Leave {options}").Pairs).Definition;

        Assert.Equal("C# gate", pair.Name);
        Assert.Equal<string>(["IsHeld", "Depth"], pair.Held);
        Assert.Equal("Slots", Assert.Single(pair.Free));
        Assert.Equal("StolenException", pair.AcquiredOn);
    }

    [Fact]
    public void An_attribute_keeps_the_options_that_can_be_read()
    {
        PairDefinition pair = PairsFileParser.WithOptions(Gate with { Options = PairOptions.Token }, "Lock, sticky ?? colour=red thread");

        Assert.Equal(PairOptions.Token | PairOptions.Lock | PairOptions.Thread, pair.Options);
    }

    [Fact]
    public void A_namespace_called_Off_is_not_the_keyword() =>
        Assert.Equal("Off.Gate", Assert.Single(Parse("Off.Gate.Enter -> Leave").Pairs).Definition.Open.Type);

    [Fact]
    public void A_file_is_read_up_to_the_size_limit_and_refused_past_it()
    {
        string full = "Acme.Gate.Enter -> Leave #".PadRight(PairsFileParser.SizeLimit);

        PairsFile over = Parse(full + " ");

        Assert.Single(Parse(full).Pairs);
        Assert.Empty(over.Pairs);
        Assert.Contains("the limit is 1048576", Assert.Single(over.Problems).Message);
    }

    [Theory]
    [InlineData("?")]
    [InlineData("x")]
    [InlineData("x ")]
    [InlineData("<")]
    public void A_huge_line_gets_one_short_message(string filler)
    {
        string line = "Acme.Gate.Enter -> Leave " + string.Concat(Enumerable.Repeat(filler, 100_000));

        Assert.InRange(Assert.Single(Parse(line).Problems).Message.Length, 1, 400);
    }

    private static PairsFile Parse(string text) => PairsFileParser.Parse(SourceText.From(text), CancellationToken.None);
}
