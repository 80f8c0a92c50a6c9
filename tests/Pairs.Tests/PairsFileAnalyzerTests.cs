using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using GfpScopes.Analyzers.Rules;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Pairs.Tests;

public class PairsFileAnalyzerTests
{
    private const string GoodLines = """
        # One line for each way to name a member.
        Acme.Gate.Enter -> Acme.Gate.Leave lock thread held=IsHeld name="gate"
        Acme.Turnstile.Enter -> Leave
        Acme.IDoor.Open() -> Acme.IDoor.Dispose()
        Acme.Cache<T>.Entry.Pin -> Acme.Cache`1+Entry.Unpin token, nested
        Acme.Extensions.Hold -> Acme.Gate.Leave
        Acme.Turnstile.Hold -> Leave
        Acme.Gate.Depth -> Acme.Gate.Depth value
        Acme.IDoor.Open -> Gate.Leave
        Acme.IDoor.Open -> Elsewhere.Door.Shut
        Elsewhere.Gate.Enter -> Leave
        off System.Threading.Mutex
        off UnityEngine
        """;

    private static readonly Compilation Code = Compilations.Create("""
        namespace Acme;
        public class Gate { public int Waiters; public bool IsHeld => true; public int Depth { get; set; } public void Enter() { } public void Leave() { } }
        public class Turnstile : Gate;
        public interface IDoor : System.IDisposable { void Open(); }
        public class Cache<T> { public class Entry { public int Pin() => 1; public void Unpin(int pin) { } } }
        public static class Extensions
        {
            public static void Hold(this Gate gate) { }
            public static void Use(Gate gate, bool busy) { gate.Enter(); if (busy) return; gate.Leave(); }
        }
        """).ThrowIfBroken();

    [Fact]
    public async Task Members_that_exist_and_types_that_are_unknown_are_accepted() => Assert.Empty(await ProblemsAsync(new MemoryFile(GoodLines)));

    [Theory]
    [InlineData("Acme.Gate.Entre -> Leave", "'Acme.Gate' has no member 'Entre'; did you mean 'Enter'?")]
    [InlineData("Acme.Turnstile.Enter -> leave", "'Acme.Turnstile' has no member 'leave'; did you mean 'Leave'?")]
    [InlineData("Acme.Gate.Enter -> Leave held=Held", "no member 'Held'; did you mean 'IsHeld'?")]
    [InlineData("Acme.Gate.Acquire -> Leave", "no member 'Acquire'; name a method, property or field")]
    [InlineData("Acme.Gate.Depth -> Leave", "'Acme.Gate.Depth' is not a method")]
    [InlineData("Acme.Gate.Waiters -> Leave", "'Acme.Gate.Waiters' is not a method; add 'value'")]
    [InlineData("Acme.IDoor.Hold -> Dispose", "'Acme.IDoor' has no member 'Hold'")]
    [InlineData("Acme.Cache.Entry -> Acme.Gate.Leave", "'Acme.Cache.Entry' is a type")]
    [InlineData("Acme.Gate.Enter -> Leave thred", "did you mean 'thread'?")]
    [InlineData("Gate.Enter -> Leave", "There is no type 'Gate'; did you mean 'Acme.Gate.Enter'?")]
    [InlineData("Monitor.Enter -> Exit lenient", "did you mean 'System.Threading.Monitor.Enter'?")]
    [InlineData("Acme.Turnstile.Leave -> Acme.Gat.Enter", "There is no type 'Acme.Gat', so nothing closes 'Acme.Turnstile.Leave'")]
    [InlineData("Acme.Gate.Enter -> Gate.Leav", "'Acme.Gate' has no member 'Leav'")]
    [InlineData("off SemaphoreSlim", "did you mean 'System.Threading.SemaphoreSlim'?")]
    [InlineData("off System.Threading.Monitr", "did you mean 'System.Threading.Monitor'?")]
    [InlineData("off Acme.Gate", "remove its line")]
    public async Task A_bad_line_is_reported_on_that_line(string line, string cause)
    {
        Diagnostic problem = Assert.Single(await ProblemsAsync(new MemoryFile($"# first\r\n\r\n{line}\r\n{GoodLines}", "App/ScopePairs.txt")));

        Assert.Contains(cause, problem.GetMessage(CultureInfo.InvariantCulture));
        Assert.Equal(("App/ScopePairs.txt", 3), (problem.Location.GetLineSpan().Path, problem.Line()));
    }

    [Fact]
    public async Task An_editor_gets_the_warning_by_asking_about_the_file_alone()
    {
        var file = new MemoryFile("Acme.Gate.Enter");

        AnalysisResult result = await Code.WithAnalyzers([new PairsFileAnalyzer()], new AnalyzerOptions([file])).GetAnalysisResultAsync(file, CancellationToken.None);

        Assert.Equal("GFP900", Assert.Single(result.AdditionalFileDiagnostics[file].Values.Single()).Id);
    }

    [Fact]
    public async Task A_file_that_is_listed_twice_is_reported_once() =>
        Assert.Single(await ProblemsAsync(new MemoryFile("Acme.Gate.Enter"), new MemoryFile("Acme.Gate.Enter")));

    [Fact]
    public async Task A_copy_of_a_pairs_file_is_said_to_be_ignored() => Assert.Contains(
        "rename it or delete it", Assert.Single(await ProblemsAsync(new MemoryFile("", "ScopePairs - Copy.txt"))).GetMessage(CultureInfo.InvariantCulture));

    [Fact]
    public async Task A_close_that_leaves_out_its_namespace_is_read() =>
        Assert.Equal("GFP101", Assert.Single(await Code.AnalyzeAsync(new MemoryFile("Acme.Gate.Enter -> Gate.Leave"))).Id);

    [Fact]
    public async Task Other_additional_files_are_left_alone() => Assert.Empty(await ProblemsAsync(new MemoryFile("Acme.Gate.Enter", "BannedSymbols.txt")));

    [Fact]
    public async Task A_file_that_cannot_be_read_is_reported() =>
        Assert.Contains("cannot be read", Assert.Single(await ProblemsAsync(new UnreadableFile())).GetMessage(CultureInfo.InvariantCulture));

    [Fact]
    public async Task A_file_past_the_size_limit_is_reported_on_its_first_line() =>
        Assert.Equal(1, Assert.Single(await ProblemsAsync(new MemoryFile(GoodLines.PadRight(PairsFileParser.SizeLimit + 1)))).Line());

    [Fact]
    public async Task Mutated_files_crash_nothing_and_spoil_no_other_line()
    {
        const string Untouched = "Other.Lock.Take -> Give";
        var random = new Random(900);
        int withProblems = 0;
        for (int round = 0; round < 400; round++)
        {
            var file = new MemoryFile($"{Mutate(GoodLines, random)}\n{Untouched}");
            int lastLine = file.GetText().Lines.Count;

            ImmutableArray<Diagnostic> problems = await ProblemsAsync(file);

            Assert.All(problems, problem => Assert.InRange(problem.Line(), 1, lastLine - 1));
            Assert.Equal(problems.Length, problems.DistinctBy(problem => problem.Line()).Count());
            Assert.Contains(PairSources.Load([file], CancellationToken.None), pair => pair.Open.Type == "Other.Lock");
            withProblems += problems.IsEmpty ? 0 : 1;
        }
        Assert.InRange(withProblems, 200, 400);
    }

    private static string Mutate(string text, Random random)
    {
        string[] pieces =
        [
            .. "<>(){}.,+`@=|\"'#\n\r\t\0\uFEFF\uFFFD\uD800 ".Select(c => c.ToString()),
            "->", "off ", "global::", " name=", " held=", .. OptionParser.Flags.Keys.Select(option => $" {option} "),
        ];
        var mutated = new StringBuilder(text);
        for (int edits = random.Next(1, 12); edits > 0; edits--)
        {
            int at = random.Next(mutated.Length);
            if (random.Next(3) == 0)
                mutated.Remove(at, Math.Min(random.Next(1, 12), mutated.Length - at));
            else
                mutated.Insert(at, pieces[random.Next(pieces.Length)]);
        }
        return mutated.ToString();
    }

    private static async Task<ImmutableArray<Diagnostic>> ProblemsAsync(params AdditionalText[] files) =>
        [.. (await Code.AnalyzeAsync(files)).Where(diagnostic => diagnostic.Id == "GFP900")];

    private sealed class UnreadableFile : AdditionalText
    {
        public override string Path => "ScopePairs.txt";

        public override SourceText? GetText(CancellationToken cancellationToken = default) => null;
    }
}
