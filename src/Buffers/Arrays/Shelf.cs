using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GfpScopes.Buffers.Arrays;

/// <summary>One stripe's spare arrays, in a pile for each size class.</summary>
/// <remarks>Its spin lock costs half a monitor's atomic operations, and cannot be interrupted.</remarks>
internal sealed class Shelf(int classCount)
{
    private readonly Pile[] _piles = new Pile[classCount];
    private PaddedFlag _busy;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? TryTake(int sizeClass)
    {
        ref Pile pile = ref _piles[sizeClass];
        if (pile.Count == 0)
            return null;

        Enter();
        byte[]? array = pile.Pop();
        Exit();
        return array;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPut(byte[] array)
    {
        ref Pile pile = ref _piles[SizeClasses.Of(array.Length)];
        Enter();
        bool kept = pile.TryPush(array);
        Exit();
        return kept;
    }

    /// <summary>Lets go of arrays, longest first, until they cost that many bytes. Returns what they cost.</summary>
    public long Drop(long bytes)
    {
        long dropped = 0;
        Enter();
        for (int sizeClass = _piles.Length - 1; sizeClass >= 0 && dropped < bytes; sizeClass--)
        {
            ref Pile pile = ref _piles[sizeClass];
            if (pile.Count == 0)
                continue;

            long cost = ArrayCache.CostOf(SizeClasses.LengthOf(sizeClass));
            int count = (int)Math.Min(pile.Count, ((bytes - dropped - 1) / cost) + 1);
            pile.Drop(count);
            dropped += count * cost;
        }

        Exit();
        return dropped;
    }

    /// <summary>Lets go of the arrays that nobody has needed since the last call, and returns what they cost.</summary>
    public long DropIdle()
    {
        long dropped = 0;
        Enter();
        for (int sizeClass = 0; sizeClass < _piles.Length; sizeClass++)
        {
            ref Pile pile = ref _piles[sizeClass];
            dropped += pile.IdleCount * ArrayCache.CostOf(SizeClasses.LengthOf(sizeClass));
            pile.Drop(pile.IdleCount);
            pile.MarkAllIdle();
        }

        Exit();
        return dropped;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter()
    {
        if (Interlocked.CompareExchange(ref _busy.Value, 1, 0) != 0)
            EnterContended();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EnterContended()
    {
        Stripes.LeaveContended();
        for (int tries = 0; Interlocked.CompareExchange(ref _busy.Value, 1, 0) != 0; tries++)
        {
            if (tries < 10)
                Thread.SpinWait(4);
            else
                Thread.Yield();
        }
    }

    private void Exit() => Volatile.Write(ref _busy.Value, 0);

    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct PaddedFlag
    {
        [FieldOffset(64)]
        public int Value;
    }
}
