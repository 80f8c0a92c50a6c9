namespace GfpScopes.Pairs.Tests;

/// <summary>Faulty and correct uses of the real Windows Forms, WPF, bitmaps, safe handles, and ImGui's trees and tooltips.</summary>
public class UserInterfaceTests
{
    [Theory]
    [InlineData("list.BeginUpdate()", "list.EndUpdate()")]
    [InlineData("tree.BeginUpdate()", "tree.EndUpdate()")]
    [InlineData("list.SuspendLayout()", "list.ResumeLayout(false)")]
    [InlineData("text.BeginChange()", "text.EndChange()")]
    [InlineData("var bits = bitmap.LockBits(default, default, default)", "bitmap.UnlockBits(bits)")]
    public Task An_exception_is_a_fault_only_if_the_method_swallows_it(string open, string close) => CheckAsync($$"""
        void Returns()
        {
            {{open}}; // expect: GFP101
            if (busy) return;
            {{close}};
        }
        void Swallows()
        {
            {{open}}; // expect: GFP102
            try { Work(); } catch (IOException) { return; }
            {{close}};
        }
        void Throws()
        {
            {{open}}; // expect: GFP107
            Work();
            {{close}};
        }
        void GoesOn() { {{open}}; try { Work(); } catch { } {{close}}; }
        """);

    [Fact]
    public Task A_handler_may_end_an_update_just_in_case() => CheckAsync("""
        void Fills() { try { Work(); list.BeginUpdate(); Work(); list.EndUpdate(); } catch { list.EndUpdate(); } }
        """);

    [Fact]
    public Task The_current_cursor_goes_back_by_itself() => CheckAsync("""
        void Waits()
        {
            var saved = System.Windows.Forms.Cursor.Current;
            System.Windows.Forms.Cursor.Current = System.Windows.Forms.Cursors.WaitCursor;
            if (busy) return;
            Work();
            System.Windows.Forms.Cursor.Current = saved;
        }
        void WaitsInControl()
        {
            var saved = list.Cursor;
            list.Cursor = System.Windows.Forms.Cursors.WaitCursor; // expect: GFP101
            if (busy) return;
            Work();
            list.Cursor = saved;
        }
        """);

    [Fact]
    public Task Two_objects_each_keep_their_own_token() => CheckAsync("""
        sealed class Pixels(System.Drawing.Bitmap source)
        {
            System.Drawing.Imaging.BitmapData bits;
            public void Hold() { bits = source.LockBits(default, default, default); }
            public void Drop() { source.UnlockBits(bits); }
        }
        void Compares(Pixels one, Pixels other) { one.Hold(); other.Hold(); Work(); one.Drop(); other.Drop(); }
        """);

    [Fact]
    public Task BeginInit_is_known_on_every_type_that_has_it() => CheckAsync("""
        void Returns()
        {
            text.BeginInit(); // expect: GFP101
            if (busy) return;
            text.EndInit();
        }
        """);

    [Fact]
    public Task A_reference_to_a_handle_is_added_whenever_the_call_returns() => CheckAsync("""
        void Looks() { bool added = false; try { handle.DangerousAddRef(ref added); Work(); } finally { if (added) handle.DangerousRelease(); } }
        void NeedNotLook() { bool added = false; handle.DangerousAddRef(ref added); try { Work(); } finally { handle.DangerousRelease(); } }
        void Returns()
        {
            bool added = false;
            handle.DangerousAddRef(ref added); // expect: GFP101
            if (busy) return;
            handle.DangerousRelease();
        }
        """);

    [Fact]
    public Task A_tree_node_is_popped_only_if_it_has_pushed() => CheckAsync("""
        void Looks() { if (ImGui.TreeNode("a")) { Work(); ImGui.TreePop(); } }
        void Leaf() { if (ImGui.TreeNodeEx("a", ImGuiTreeNodeFlags.Leaf | ImGuiTreeNodeFlags.NoTreePushOnOpen)) Work(); }
        void MayBeLeaf(ImGuiTreeNodeFlags flags) { if (ImGui.TreeNodeEx("a", flags) && !busy) ImGui.TreePop(); }
        void DoesNotLook()
        {
            if (ImGui.TreeNodeEx("a", ImGuiTreeNodeFlags.Framed)) Work();
            ImGui.TreePop(); // expect: GFP104
        }
        """);

    [Fact]
    public Task A_method_that_keeps_the_result_of_an_open_to_itself_must_close() => CheckAsync("""
        void NeverPops()
        {
            if (ImGui.TreeNode("a")) // expect: GFP101
                Work();
        }
        bool LeavesItToItsCaller() { if (ImGui.TreeNode("a")) return true; return false; }
        """);

    [Fact]
    public Task A_tooltip_must_end() => CheckAsync("""
        void Ends() { ImGui.BeginTooltip(); Work(); ImGui.EndTooltip(); }
        void Returns()
        {
            ImGui.BeginTooltip(); // expect: GFP101
            if (busy) return;
            ImGui.EndTooltip();
        }
        """);

    [Fact]
    public Task A_pair_that_is_switched_off_is_not_inferred_from_its_names() => CheckAsync(
        "void Returns() { list.BeginUpdate(); if (busy) return; Work(); list.EndUpdate(); }",
        new MemoryFile("off System.Windows.Forms", "ScopePairs.txt"));

    private static Task CheckAsync(string members, params AdditionalText[] files) => Verdicts.CheckAsync($$"""
        using System.IO; using ImGuiNET;

        abstract class User
        {
            System.Windows.Forms.ListView list; System.Windows.Forms.TreeView tree; System.Windows.Controls.TextBox text;
            System.Drawing.Bitmap bitmap; System.Runtime.InteropServices.SafeHandle handle; bool busy;

            protected abstract void Work();

        {{members}}
        }
        """, Libraries.All, files);
}
