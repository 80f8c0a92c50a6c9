using GfpScopes.Analyzers.Rules;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Testing;
using Microsoft.CodeAnalysis.Testing.Verifiers;

namespace GfpScopes.Analyzers.Tests;

/// <summary>The exact span, words and related places of a report. Roslyn's verifier also checks that a pragma and a generated file silence it.</summary>
public sealed class ReportTests
{
    [Fact]
    public Task A_leak_names_its_flags_and_points_to_the_exit_and_the_restore() => VerifyAsync(
        """
        uint saved = {|#0:Memalloc.NoFsSave()|};
        if (busy) {|#1:return;|}
        {|#2:Memalloc.NoFsRestore(saved)|};
        """,
        Warning("GFP101", "NOFS scope saved in 'saved' is still open at the return on line 3; use a scope block", related: 2));

    [Fact]
    public Task A_lock_is_described_in_its_own_words() => VerifyAsync(
        """
        {|#0:_index.EnterWriteLock()|};
        {|#1:Work()|};
        {|#2:_index.ExitWriteLock()|};
        """,
        Warning("GFP102", "The write lock on '_index' stays held if 'Work' on line 3 throws; release it in a finally block", related: 2));

    [Fact]
    public Task The_call_that_skips_the_release_is_named_rather_than_later_clean_up() => VerifyAsync(
        """
        try { Work(); {|#0:_index.EnterWriteLock()|};
            {|#1:Work()|};
            try { Work(); } finally { {|#2:_index.ExitWriteLock()|}; } }
        finally { if (busy) Work(); Work(); }
        """,
        Warning("GFP102", "The write lock on '_index' stays held if 'Work' on line 3 throws; make sure that every path reaches the 'ExitWriteLock' on line 4", related: 2));

    [Theory]
    [InlineData("throw new System.InvalidOperationException(null, error);")]
    [InlineData("try { Work(); } catch (System.Exception other) { throw new System.AggregateException(error, other); } throw;")]
    public Task A_handler_that_wraps_the_exception_leaves_the_blame_on_the_call(string handler) => VerifyAsync(
        $$"""
        try { Work(); {|#0:_index.EnterWriteLock()|};
            {|#1:Work()|};
            {|#2:_index.ExitWriteLock()|}; }
        catch (System.Exception error) { {{handler}} }
        """,
        Warning("GFP102", "The write lock on '_index' stays held if 'Work' on line 3 throws; release it in a finally block", related: 2));

    [Theory]
    [InlineData("_gate.CurrentCount")]
    [InlineData("_gate.CurrentCount == 0")]
    public Task A_local_function_keeps_its_own_exit_when_its_caller_only_asks_about_the_lock(string question) => VerifyAsync(
        $$"""
        void Locked() { {|#0:_gate.Wait()|};
            if (busy) {|#1:return;|}
            {|#2:_gate.Release()|}; }
        Locked(); System.Console.WriteLine({{question}});
        """,
        Warning("GFP101", "The semaphore on '_gate' is still held at the return on line 3; release it in a finally block", related: 2));

    [Theory]
    [InlineData("_file")]
    [InlineData("_file.ConfigureAwait(false)")]
    public Task An_enclosing_using_is_not_blamed_for_an_earlier_throw(string resource) => VerifyAsync(
        $$"""
        await using ({{resource}}) { await {|#0:_gate.WaitAsync()|};
        {|#1:await LoadAsync()|};
        {|#2:_gate.Release()|}; }
        """,
        Warning("GFP102", "The semaphore on '_gate' stays held if 'LoadAsync' on line 3 throws; release it in a finally block", related: 2));

    [Theory]
    [InlineData("_rows.Add(1); Work(); if (_file.CanWrite) await {|#1:_file.FlushAsync()|};", "_file.FlushAsync")]
    [InlineData("Work(); {|#1:await LoadAsync().ConfigureAwait(false)|};", "LoadAsync")]
    [InlineData("Work(); {|#1:System.Globalization.CultureInfo.GetCultureInfo(\"de\")|};", "GetCultureInfo")]
    [InlineData("_rows.Add(1); foreach (int row in {|#1:Unknown|}) { }", "Unknown")]
    public Task The_likeliest_thrower_is_named_in_full(string between, string name) => VerifyAsync(
        $$"""
        await {|#0:_gate.WaitAsync()|};
        {{between}}
        {|#2:_gate.Release()|};
        """,
        Warning("GFP102", $"The semaphore on '_gate' stays held if '{name}' on line 3 throws; release it in a finally block", related: 2));

    [Fact]
    public Task The_wrong_mode_names_the_right_exit() => VerifyAsync(
        """
        {|#1:_index.EnterReadLock()|};
        try { Work(); } finally { {|#0:_index.ExitWriteLock()|}; }
        """,
        Warning("GFP103", "The read lock on '_index' is released with 'ExitWriteLock'; call 'ExitReadLock'", related: 1));

    [Fact]
    public Task A_wait_inside_its_try_is_told_to_move() => VerifyAsync(
        """
        try { await {|#1:_gate.WaitAsync(cancel)|}; Work(); }
        finally { {|#0:_gate.Release()|}; }
        """,
        Warning("GFP104", "The semaphore on '_gate' is released even if the wait on line 2 threw; move the wait above the try", related: 1));

    [Fact]
    public Task Crossed_scopes_point_to_the_one_still_open() => VerifyAsync(
        """
        uint outer = Memalloc.NoFsSave();
        uint inner = {|#1:Memalloc.NoIoSave()|};
        {|#0:Memalloc.NoFsRestore(outer)|};
        Memalloc.NoIoRestore(inner);
        """,
        Warning("GFP105", "NOFS scope saved in 'outer' is restored while the NOIO scope from line 3 is still open; close them in reverse order", related: 1));

    [Fact]
    public Task An_await_points_to_the_lock_that_it_holds() => VerifyAsync(
        """
        {|#1:_index.EnterReadLock()|};
        try { {|#0:await Task.Delay(1)|}; } finally { _index.ExitReadLock(); }
        """,
        Warning("GFP106", "The read lock on '_index' belongs to a thread, and is held across 'await'; release it first, or use SemaphoreSlim", related: 1));

    [Fact]
    public Task A_mask_is_reported_at_its_argument_with_the_full_mask() => VerifyAsync(
        "_pool.Rent(1, {|#0:Gfp.NoFs|});",
        Warning("GFP001", "'Gfp.NoFs' restricts reclaim although no lock or transaction is held; pass Gfp.Kernel, in a NOFS scope if the restriction is needed", related: 0));

    [Fact]
    public Task Reclaim_under_a_lock_gives_the_chain() => VerifyAsync(
        "lock ({|#1:_mapLock|}) {|#0:LoadRun()|};",
        Warning("GFP201", "Run holds '_mapLock' and calls LoadRun > NewFrame > Rent, which can enter reclaim, and reclaim takes '_mapLock' too; put a NOFS scope around the critical section", related: 1)
            .WithLocation(8)
            .WithLocation(9));

    private static DiagnosticResult Warning(string id, string message, int related) =>
        Enumerable.Range(0, related + 1).Aggregate(new DiagnosticResult(id, DiagnosticSeverity.Warning).WithMessage(message), (result, mark) => result.WithLocation(mark));

    /// <summary>A directive puts the statements on line 2, wherever they stand in the class.</summary>
    private static Task VerifyAsync(string statements, DiagnosticResult expected)
    {
        var test = new CSharpAnalyzerTest<ScopeAnalyzer, XUnitVerifier>
        {
            ReferenceAssemblies = new ReferenceAssemblies("net10.0"),
            TestCode = $$"""
                using System.Threading; using System.Threading.Tasks; using GfpScopes; using GfpScopes.Buffers;
                abstract class Store
                {
                    readonly ReaderWriterLockSlim _index = new();
                    readonly SemaphoreSlim _gate = new(1, 1);
                    readonly ReclaimingPool _pool = new(100);
                    [ReclaimLock(Gfp.Fs)] readonly object _mapLock = new();
                    readonly System.Collections.Generic.List<int> _rows = new();
                    readonly System.IO.Stream _file = System.IO.Stream.Null;
                    protected abstract System.Collections.Generic.IEnumerable<int> Unknown { get; }
                    protected abstract void Work();
                    async Task LoadAsync() => await Task.Yield();
                    void LoadRun() => {|#8:NewFrame()|};
                    void NewFrame() => {|#9:_pool.Rent(1)|};

                    // A comment here is the reason for each scope.
                    public async Task Run(bool busy, CancellationToken cancel) {
                #line 2
                {{statements}}
                    }
                }
                """,
        };
        test.TestState.AdditionalReferences.AddRange(Compilations.WithRuntime);
        test.ExpectedDiagnostics.Add(expected);
        return test.RunAsync();
    }
}
