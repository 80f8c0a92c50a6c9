namespace GfpScopes.Analyzers.Tests.Reentry;

/// <summary>What GFP203 and GFP204 say, where they point, and when they give way to another rule.</summary>
public sealed class DeadlockReportTests
{
    [Fact]
    public async Task A_reentry_names_its_chain_and_points_at_both_acquisitions_and_each_hop()
    {
        Diagnostic warning = Assert.Single(await WarningsAsync("""
            class Store
            {
                readonly System.Threading.SemaphoreSlim _gate = new(1, 1);
                void Save() { _gate.Wait(); try { Flush(); } finally { _gate.Release(); } }
                void Flush() => Trim();
                void Trim() { _gate.Wait(-1); _gate.Release(); }
            }
            """));

        Assert.Equal(
            "Save holds '_gate' and calls Flush > Trim, which takes it again; this lock does not let its holder in again",
            warning.GetMessage(null));
        Assert.Equal("Flush()", TextAt(warning.Location));
        Assert.Equal(["_gate.Wait(-1)", "_gate.Wait()", "Trim()"], warning.AdditionalLocations.Select(TextAt));
    }

    [Fact]
    public async Task An_order_names_both_chains_and_points_at_the_other_first()
    {
        Diagnostic[] warnings = await WarningsAsync("""
            public class Store
            {
                readonly object _rows = new(), _log = new();
                public void Save() { lock (_rows) Flush(); }
                void Flush() => Append();
                void Append() { lock (this._log) { } }
                public void Replay() { lock (_log) lock (this._rows) { } }
            }
            """);

        Assert.Equal(["Flush()", "this._rows"], warnings.Select(each => TextAt(each.Location)));
        Assert.Equal(
            "Save holds '_rows' and calls Flush > Append, which takes '_log', while Replay holds '_log' and takes '_rows'; "
                + "two threads can deadlock, so take the locks in one order",
            warnings[0].GetMessage(null));
        Assert.Equal(["this._rows", "Append()", "this._log"], warnings[0].AdditionalLocations.Select(TextAt));
    }

    [Fact]
    public async Task A_wait_typed_for_a_release_gets_only_its_pairing_warning()
    {
        Diagnostic[] warnings = await WarningsAsync("""
            class Store
            {
                readonly System.Threading.ReaderWriterLockSlim _rw = new();
                int Count() { _rw.EnterReadLock(); try { return 1; } finally { _rw.EnterReadLock(); } }
            }
            """);

        Assert.Equal(["GFP101"], warnings.Select(each => each.Id));
    }

    [Fact]
    public async Task A_call_that_can_enter_reclaim_gets_only_that_warning()
    {
        Diagnostic[] warnings = await WarningsAsync("""
            using GfpScopes;
            public class Store
            {
                [ReclaimLock(Gfp.Fs)] readonly System.Threading.SemaphoreSlim _gate = new(1, 1);
                public void Save() { _gate.Wait(); try { Flush(); } finally { _gate.Release(); } }
                void Flush() { Grow(); _gate.Wait(); _gate.Release(); }
                [MayReclaim] extern void Grow();
            }
            """);

        Assert.Equal(["GFP201"], warnings.Select(each => each.Id));
    }

    private static string TextAt(Location place) => place.SourceTree!.GetText().ToString(place.SourceSpan);

    private static async Task<Diagnostic[]> WarningsAsync(string source) =>
        [.. (await Compilations.Create(source).ThrowIfBroken().AnalyzeAsync()).Where(each => each.Severity == DiagnosticSeverity.Warning)];
}
