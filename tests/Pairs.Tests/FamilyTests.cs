namespace GfpScopes.Pairs.Tests;

/// <summary>For each family of the catalogue, faulty and correct uses of the real API.</summary>
public class FamilyTests
{
    [Theory]
    [InlineData("Monitor.Enter(gate)", "Monitor.Exit(gate)")]
    [InlineData("slim.Enter()", "slim.Exit()")]
    [InlineData("bool taken = false; spin.Enter(ref taken)", "spin.Exit()")]
    [InlineData("mutex.WaitOne()", "mutex.ReleaseMutex()")]
    [InlineData("index.EnterReadLock()", "index.ExitReadLock()")]
    [InlineData("index.EnterWriteLock()", "index.ExitWriteLock()")]
    [InlineData("index.EnterUpgradeableReadLock()", "index.ExitUpgradeableReadLock()")]
    [InlineData("legacy.AcquireReaderLock(100)", "legacy.ReleaseReaderLock()")]
    [InlineData("legacy.AcquireWriterLock(100)", "legacy.ReleaseWriterLock()")]
    [InlineData("legacy.AcquireWriterLock(100)", "legacy.ReleaseReaderLock()")]
    [InlineData("legacy.AcquireReaderLock(100)", "legacy.ReleaseLock()")]
    [InlineData("ExecutionContext.SuppressFlow()", "ExecutionContext.RestoreFlow()")]
    [InlineData("uint flags = Memalloc.NoFsSave()", "Memalloc.NoFsRestore(flags)")]
    [InlineData("uint flags = Memalloc.NoIoSave()", "Memalloc.NoIoRestore(flags)")]
    public Task A_thread_bound_pair_needs_a_finally_and_no_await(string open, string close) => CheckAsync(Strict(open, close) + $$"""
        async Task Suspends()
        {
            {{open}};
            try { await Task.Delay(1); } // expect: GFP106
            finally { {{close}}; }
        }
        """);

    [Theory]
    [InlineData("slots.Wait()", "slots.Release()")]
    [InlineData("slots.Wait(CancellationToken.None)", "slots.Release()")]
    [InlineData("await slots.WaitAsync()", "slots.Release()")]
    [InlineData("await slots.WaitAsync().ConfigureAwait(false)", "slots.Release()")]
    [InlineData("named.WaitOne()", "named.Release()")]
    public Task A_semaphore_needs_a_finally_and_may_span_an_await(string open, string close) => CheckAsync(Strict(open, close, "async Task") + $$"""
        async Task Suspends() { {{open}}; try { await Task.Delay(1); } finally { {{close}}; } }
        """);

    [Theory]
    [InlineData("Monitor.TryEnter(gate)", "Monitor.Exit(gate)")]
    [InlineData("slim.TryEnter(5)", "slim.Exit()")]
    [InlineData("mutex.WaitOne(5)", "mutex.ReleaseMutex()")]
    [InlineData("index.TryEnterReadLock(5)", "index.ExitReadLock()")]
    [InlineData("index.TryEnterWriteLock(5)", "index.ExitWriteLock()")]
    [InlineData("index.TryEnterUpgradeableReadLock(5)", "index.ExitUpgradeableReadLock()")]
    [InlineData("slots.Wait(5)", "slots.Release()")]
    [InlineData("named.WaitOne(TimeSpan.Zero)", "named.Release()")]
    [InlineData("ImGui.BeginMenu(\"File\")", "ImGui.EndMenu()")]
    [InlineData("ImGui.BeginTable(\"rows\", 2)", "ImGui.EndTable()")]
    [InlineData("ImGui.BeginTabItem(\"Log\", ref shown)", "ImGui.EndTabItem()")]
    [InlineData("ImGui.BeginPopupModal(\"Quit\", ref shown)", "ImGui.EndPopup()")]
    [InlineData("ImGui.BeginPopupContextItem()", "ImGui.EndPopup()")]
    public Task An_open_that_can_fail_is_closed_only_after_success(string open, string close) => CheckAsync($$"""
        void Looks(bool shown) { if ({{open}}) { try { Work(); } finally { {{close}}; } } }
        void DoesNotLook(bool shown)
        {
            {{open}};
            try { Work(); }
            finally { {{close}}; } // expect: GFP104
        }
        """);

    [Theory]
    [InlineData("Monitor.TryEnter(gate)", "Monitor.IsEntered(gate)", "Monitor.Exit(gate)")]
    [InlineData("slim.TryEnter()", "slim.IsHeldByCurrentThread", "slim.Exit()")]
    [InlineData("index.TryEnterReadLock(5)", "index.RecursiveReadCount > 0", "index.ExitReadLock()")]
    [InlineData("index.TryEnterWriteLock(5)", "index.IsWriteLockHeld", "index.ExitWriteLock()")]
    [InlineData("legacy.AcquireWriterLock(5)", "legacy.IsWriterLockHeld", "legacy.ReleaseWriterLock()")]
    public Task Asking_whether_it_is_held_guards_the_close(string open, string held, string close) =>
        CheckAsync($"void Asks() {{ try {{ {open}; Work(); }} finally {{ if ({held}) {close}; }} }}");

    [Theory]
    [InlineData("var saved = SynchronizationContext.Current", "SynchronizationContext.SetSynchronizationContext(null)", "SynchronizationContext.SetSynchronizationContext(saved)")]
    [InlineData("var saved = CultureInfo.CurrentCulture", "CultureInfo.CurrentCulture = culture", "CultureInfo.CurrentCulture = saved")]
    [InlineData("var saved = CultureInfo.CurrentCulture", "Thread.CurrentThread.CurrentCulture = culture", "CultureInfo.CurrentCulture = saved")]
    [InlineData("var saved = Thread.CurrentThread.CurrentUICulture", "Thread.CurrentThread.CurrentUICulture = culture", "CultureInfo.CurrentUICulture = saved")]
    [InlineData("var saved = Environment.CurrentDirectory", "Environment.CurrentDirectory = \"..\"", "Directory.SetCurrentDirectory(saved)")]
    [InlineData("var saved = Directory.GetCurrentDirectory()", "Directory.SetCurrentDirectory(\"..\")", "Directory.SetCurrentDirectory(saved)")]
    [InlineData("var saved = GCSettings.LatencyMode", "GCSettings.LatencyMode = GCLatencyMode.LowLatency", "GCSettings.LatencyMode = saved")]
    [InlineData("var saved = Console.Out", "Console.SetOut(writer)", "Console.SetOut(saved)")]
    [InlineData("var saved = Console.Error", "Console.SetError(writer)", "Console.SetError(saved)")]
    public Task A_saved_setting_is_written_back_in_a_finally(string save, string change, string restore) => CheckAsync(Strict($"{save};\n{change}", restore));

    [Theory]
    [InlineData("var saved = Console.ForegroundColor;\nConsole.ForegroundColor = ConsoleColor.Red", "Console.ForegroundColor = saved")]
    [InlineData("var saved = Console.BackgroundColor;\nConsole.BackgroundColor = ConsoleColor.Red", "Console.BackgroundColor = saved")]
    [InlineData("canvas.Save()", "canvas.Restore()")]
    [InlineData("int count = canvas.SaveLayer()", "canvas.RestoreToCount(count)")]
    [InlineData("var state = graphics.Save()", "graphics.Restore(state)")]
    [InlineData("var container = graphics.BeginContainer()", "graphics.EndContainer(container)")]
    [InlineData("ImGui.PushID(1)", "ImGui.PopID()")]
    [InlineData("ImGui.PushStyleColor(ImGuiCol.Text, 0u)", "ImGui.PopStyleColor()")]
    [InlineData("ImGui.Begin(\"Log\")", "ImGui.End()")]
    [InlineData("ImGui.BeginChild(\"rows\")", "ImGui.EndChild()")]
    [InlineData("Profiler.BeginSample(\"step\")", "Profiler.EndSample()")]
    [InlineData("marker.Begin()", "marker.End()")]
    [InlineData("GUI.BeginGroup(default)", "GUI.EndGroup()")]
    [InlineData("GUILayout.BeginHorizontal()", "EditorGUILayout.EndHorizontal()")]
    [InlineData("EditorGUILayout.BeginVertical()", "EditorGUILayout.EndVertical()")]
    public Task A_lenient_pair_needs_no_finally(string open, string close) => CheckAsync($$"""
        void Plain() { {{open}}; Work(); {{close}}; }
        {{Returns(open, close, "void")}}
        """);

    [Theory]
    [InlineData("Memalloc.NoFs()")]
    [InlineData("Memalloc.NoIo()")]
    [InlineData("Memalloc.FlowNoFs()")]
    [InlineData("Memalloc.FlowNoIo()")]
    [InlineData("slim.EnterScope()")]
    public Task A_scope_object_is_disposed(string open) => CheckAsync($$"""
        void Disposes() { using ({{open}}) Work(); }
        void Drops()
        {
            var scope = {{open}}; // expect: GFP108
            Work();
        }
        """);

    [Fact]
    public Task Suppressed_flow_ends_by_any_of_its_three_closes() => CheckAsync("""
        void Disposes() { using (ExecutionContext.SuppressFlow()) Work(); }
        void Undoes() { var flow = ExecutionContext.SuppressFlow(); try { Work(); } finally { flow.Undo(); } }
        void Restores() { var flow = ExecutionContext.SuppressFlow(); try { Work(); } finally { ExecutionContext.RestoreFlow(); } }
        async Task Suspends()
        {
            using (ExecutionContext.SuppressFlow())
                await Task.Delay(1); // expect: GFP106
        }
        """);

    [Fact]
    public Task A_token_unwinds_what_was_saved_after_it() => CheckAsync("""
        void Skia() { int count = canvas.Save(); canvas.SaveLayer(); Work(); canvas.RestoreToCount(count); }
        void SkiaStack() { canvas.Save(); canvas.SaveLayer(); Work(); canvas.Restore(); canvas.Restore(); }
        void SkiaCount() { int count = canvas.SaveCount; canvas.Save(); Work(); canvas.RestoreToCount(count); }
        void Drawing() { var outer = graphics.Save(); var inner = graphics.Save(); Work(); graphics.Restore(outer); }
        void DrawingMixed() { var outer = graphics.Save(); var inner = graphics.BeginContainer(); Work(); graphics.Restore(outer); }
        """);

    [Fact]
    public Task ImGui_orders_windows_but_not_pushes() => CheckAsync("""
        void Pushes() { ImGui.PushID(1); ImGui.PushItemWidth(80); Work(); ImGui.PopID(); ImGui.PopItemWidth(); }
        void Styled() { ImGui.PushStyleVar(ImGuiStyleVar.Alpha, 1); ImGui.Begin("Log"); ImGui.PopStyleVar(); ImGui.End(); }
        void Counted() { ImGui.PushStyleColor(ImGuiCol.Text, 0u); ImGui.PushStyleColor(ImGuiCol.Tab, 0u); Work(); ImGui.PopStyleColor(2); }
        void Collapsed(ref bool shown) { if (!ImGui.Begin("Log", ref shown)) { ImGui.End(); return; } Work(); ImGui.End(); }
        void EndsOnlyIfShown()
        {
            if (ImGui.Begin("Log")) // expect: GFP101
                ImGui.End();
        }
        void Crossed()
        {
            ImGui.Begin("Log");
            ImGui.BeginChild("rows");
            ImGui.End(); // expect: GFP105
            ImGui.EndChild();
        }
        """);

    [Fact]
    public Task A_reader_writer_lock_can_be_dropped_and_restored() => CheckAsync("""
        void Pauses()
        {
            legacy.AcquireReaderLock(100);
            try
            {
                LockCookie cookie = legacy.ReleaseLock();
                legacy.RestoreLock(ref cookie);
            }
            finally { legacy.ReleaseReaderLock(); }
        }
        void Upgrades()
        {
            legacy.AcquireReaderLock(100);
            try
            {
                LockCookie cookie = legacy.UpgradeToWriterLock(100);
                try { Work(); }
                finally { legacy.DowngradeFromWriterLock(ref cookie); }
            }
            finally { legacy.ReleaseReaderLock(); }
        }
        """);

    [Fact]
    public Task A_pair_that_is_switched_off_is_silent() => CheckAsync(
        "void Leaks() { slots.Wait(); if (busy) return; slots.Release(); }\n" + Returns("named.WaitOne()", "named.Release()", "void"),
        new MemoryFile("off System.Threading.SemaphoreSlim"));

    private static string Strict(string open, string close, string returns = "void") => $$"""
        {{returns}} Guarded() { {{open}}; try { Work(); } finally { {{close}}; } }
        {{returns}} Unguarded()
        {
            {{open}}; // expect: GFP102
            Work();
            {{close}};
        }
        {{Returns(open, close, returns)}}

        """;

    private static string Returns(string open, string close, string returns) => $$"""
        {{returns}} Returns()
        {
            {{open}}; // expect: GFP101
            if (busy)
                return;
            {{close}};
        }
        """;

    private static Task CheckAsync(string members, params AdditionalText[] files) => Verdicts.CheckAsync($$"""
        using System; using System.Globalization; using System.IO; using System.Runtime; using System.Threading; using System.Threading.Tasks;
        using GfpScopes; using ImGuiNET; using UnityEditor; using UnityEngine; using UnityEngine.Profiling;

        abstract class User
        {
            object gate; Lock slim; SpinLock spin; Mutex mutex; ReaderWriterLockSlim index; ReaderWriterLock legacy; SemaphoreSlim slots; Semaphore named;
            SkiaSharp.SKCanvas canvas; System.Drawing.Graphics graphics; Unity.Profiling.ProfilerMarker marker;
            CultureInfo culture; TextWriter writer; bool busy;

            protected abstract void Work();

        {{members}}
        }
        """, Libraries.All, files);
}
