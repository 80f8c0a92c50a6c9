using System.Collections.Immutable;
using System.Text;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Pairs.Tests;

public class PairSourcesTests
{
    private const string Gate = "Acme.Gate.Enter -> Leave lock";

    [Theory]
    [InlineData("/src/App/ScopePairs.txt", true)]
    [InlineData(@"C:\src\App\scopepairs.TXT", true)]
    [InlineData("ScopePairs.txt.txt", true)]
    [InlineData("ScopePairs.Ui.txt", true)]
    [InlineData("Acme.ScopePairs.txt", true)]
    [InlineData("Acme Corp.ScopePairs.txt", true)]
    [InlineData("ScopePairs-Ui.txt", true)]
    [InlineData("MyScopePairs.txt", true)]
    [InlineData("Assets/ScopePairs.GfpScopes.Analyzers.additionalfile", true)]
    [InlineData("Assets/Locks.GfpScopes.Analyzers.additionalfile", true)]
    [InlineData("Assets/Locks.Other.additionalfile", false)]
    [InlineData("ScopePairs.txt.bak", false)]
    [InlineData("ScopePairs - Copy.txt", false)]
    [InlineData("ScopePairs.txt/PublicAPI.Shipped.txt", false)]
    public void A_file_is_known_by_its_name(string path, bool isRead) =>
        Assert.Equal(isRead, Load(new MemoryFile(Gate, path)).Any(pair => pair.Open.Type == "Acme.Gate"));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("iso-8859-1", false)]
    public void Every_encoding_gives_the_same_pair(string name, bool withMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes($"# T\u00FCr\r\n{Gate} # Gr\u00F6\u00DFe\r\n")];

        PairsFile file = PairSources.Read(SourceText.From(bytes, bytes.Length), CancellationToken.None);

        Assert.Empty(file.Problems);
        Assert.Equal(new(new("Acme.Gate", "Enter"), new("Acme.Gate", "Leave"), PairOptions.Lock), Assert.Single(file.Pairs).Definition);
    }

    [Fact]
    public void Files_are_merged_in_the_order_of_their_paths_and_a_repeat_counts_once()
    {
        MemoryFile first = new(Gate, "a/ScopePairs.txt"), second = new($"Acme.Gate.Enter -> Drop\n{Gate}", "b/ScopePairs.txt");

        Assert.Equal(["Leave", "Drop"], Load(second, first, first).Except(Catalogue.Pairs).Select(pair => pair.Close.Member));
    }

    [Fact]
    public void A_line_replaces_the_options_of_the_same_built_in_line_and_keeps_its_words()
    {
        ImmutableArray<PairDefinition> pairs = Load(new MemoryFile("System.Threading.Monitor.Enter -> Exit lock lenient"));

        PairDefinition monitor = Assert.Single(pairs, pair => pair.Open == new MemberName("System.Threading.Monitor", "Enter"));
        Assert.Equal((PairOptions.Lock | PairOptions.Lenient, "monitor", "IsEntered"), (monitor.Options, monitor.Name, monitor.Held.Single()));
        Assert.Equal(Catalogue.Pairs.Select(pair => pair.Open), pairs.Select(pair => pair.Open));
    }

    [Theory]
    [InlineData("off System.Threading.SemaphoreSlim", "Wait WaitAsync")]
    [InlineData("OFF System.Threading.SemaphoreSlim.Wait() # too noisy", "Wait WaitAsync")]
    [InlineData("System.Threading.SemaphoreSlim.Release off", "Wait WaitAsync")]
    [InlineData("off System.Threading.SemaphoreSlim.Wait -> Release lock timed", "Wait WaitAsync")]
    [InlineData("off System.Threading.Semaphore", "WaitOne")]
    [InlineData("off System.Threading.ReaderWriterLockSlim.EnterReadLock", "EnterReadLock TryEnterReadLock")]
    [InlineData("off System.Environment.CurrentDirectory", "CurrentDirectory GetCurrentDirectory")]
    [InlineData("off GfpScopes.Memalloc.NoFs", "NoFs")]
    [InlineData("off SkiaSharp", "Save Save SaveLayer SaveLayer")]
    public void Off_removes_whole_pairs_and_nothing_else(string line, string removedOpens) =>
        Assert.Equal(removedOpens, string.Join(' ', Catalogue.Pairs.Except(Load(new MemoryFile(line))).Select(pair => pair.Open.Member)));

    [Fact]
    public void A_pair_that_is_switched_off_can_be_declared_anew()
    {
        ImmutableArray<PairDefinition> pairs = Load(new MemoryFile("System.Threading.Monitor.Enter -> Exit lenient\noff System.Threading.Monitor"));

        Assert.Equal(PairOptions.Lenient, Assert.Single(pairs, pair => pair.Open.Type == "System.Threading.Monitor").Options);
    }

    [Fact]
    public void Cancellation_is_obeyed() =>
        Assert.Throws<OperationCanceledException>(() => PairSources.Load([new MemoryFile(Gate)], new CancellationToken(canceled: true)));

    private static ImmutableArray<PairDefinition> Load(params AdditionalText[] files) =>
        PairSources.Load(PairSources.FilesIn(new AnalyzerOptions([.. files])), CancellationToken.None);
}
