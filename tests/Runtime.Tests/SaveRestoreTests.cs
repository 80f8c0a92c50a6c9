namespace GfpScopes.Runtime.Tests;

public class SaveRestoreTests
{
    public static TheoryData<Gfp> Kinds => new() { Gfp.NoFs, Gfp.NoIo };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Saves_nest_and_their_flags_are_never_zero(Gfp kind)
    {
        uint outer = Save(kind);
        uint inner = Save(kind);
        Restore(kind, inner);
        Assert.Equal(kind, Allowed);
        Restore(kind, outer);

        Assert.Equal(Gfp.Kernel, Allowed);
        Assert.DoesNotContain(0u, new[] { outer, inner });
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Restores_out_of_order_leave_no_scope_open(Gfp kind)
    {
        uint outer = Save(kind);
        uint inner = Save(kind);
        Restore(kind, outer);
        Assert.Equal(Gfp.Kernel, Allowed);
        Restore(kind, inner);
        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public void The_two_kinds_may_overlap()
    {
        uint noIo = Memalloc.NoIoSave();
        uint noFs = Memalloc.NoFsSave();
        Memalloc.NoIoRestore(noIo);
        Assert.Equal(Gfp.NoFs, Allowed);
        Memalloc.NoFsRestore(noFs);
        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public void An_inner_save_restored_twice_does_not_end_the_outer_scope()
    {
        using (Memalloc.NoFs())
        {
            uint inner = Memalloc.NoFsSave();
            Memalloc.NoFsRestore(inner);
            Memalloc.NoFsRestore(inner);
            Assert.Equal(Gfp.NoFs, Allowed);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Flags_survive_checked_casts(Gfp kind)
    {
        int stored = checked((int)Save(kind));
        Restore(kind, checked((uint)stored));
        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Zero_is_refused(Gfp kind) => AssertRefused(kind, 0, "given 0, which no save returns");

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_made_up_value_is_refused(Gfp kind) => AssertRefused(kind, uint.MaxValue, "0xFFFFFFFF, which no save returns");

    [Theory]
    [InlineData(Gfp.NoFs, Gfp.NoIo, "the flags of NoIoSave")]
    [InlineData(Gfp.NoIo, Gfp.NoFs, "the flags of NoFsSave")]
    public void The_other_kinds_flags_are_refused(Gfp kind, Gfp otherKind, string cause)
    {
        uint flags = Save(otherKind);
        Restore(otherKind, flags);
        AssertRefused(kind, flags, cause);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Another_threads_flags_are_refused(Gfp kind) => AssertRefused(kind, OnNewThread(() => Save(kind)), "another thread");

    [Fact]
    public void A_thread_that_never_saved_accepts_no_small_constant()
    {
        IEnumerable<int> accepted = Enumerable.Range(0, 256)
            .Where(flags => Record.Exception(() => Memalloc.NoFsRestore((uint)flags)) is not ArgumentException);

        Assert.Empty(OnNewThread(accepted.ToList));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_save_never_reaches_another_thread(Gfp kind)
    {
        uint flags = Save(kind);
        Gfp elsewhere = OnNewThread(() => Allowed);
        Restore(kind, flags);
        Assert.Equal(Gfp.Kernel, elsewhere);
    }

    private static void AssertRefused(Gfp kind, uint wrongFlags, string cause)
    {
        uint flags = Save(kind);
        Exception? refusal = Record.Exception(() => Restore(kind, wrongFlags));
        Gfp afterRefusal = Allowed;
        Restore(kind, flags);

        Assert.Equal("flags", Assert.IsType<ArgumentException>(refusal).ParamName);
        Assert.Contains(cause, refusal.Message);
        Assert.Equal(kind, afterRefusal);
        Assert.Equal(Gfp.Kernel, Allowed);
    }

    private static uint Save(Gfp kind) => kind == Gfp.NoFs ? Memalloc.NoFsSave() : Memalloc.NoIoSave();

    private static void Restore(Gfp kind, uint flags)
    {
        if (kind == Gfp.NoFs)
            Memalloc.NoFsRestore(flags);
        else
            Memalloc.NoIoRestore(flags);
    }
}
