using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers.Arrays;

/// <summary>Spare arrays of one length, the newest on top. Not thread-safe.</summary>
internal struct Pile
{
    // Long enough that the first slots of two stripes' piles never share a cache line.
    private const int MinSlots = 16;

    private Slot[]? _slots;
    private int _leastCount;

    public int Count { readonly get; private set; }

    /// <summary>How many arrays nobody has needed since <see cref="MarkAllIdle"/>.</summary>
    public readonly int IdleCount => _leastCount;

    public void MarkAllIdle() => _leastCount = Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? Pop()
    {
        if (Count == 0)
            return null;

        ref Slot top = ref _slots![--Count];
        byte[]? array = top.Array;
        top.Array = null;
        if (Count < _leastCount)
            _leastCount = Count;
        return array;
    }

    /// <summary>Fails only if the process has no memory for more slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPush(byte[] array)
    {
        if ((_slots is null || Count == _slots.Length) && !TryResize())
            return false;

        _slots![Count++].Array = array;
        return true;
    }

    /// <summary>Lets go of that many arrays, and of the slots that they needed.</summary>
    public void Drop(int count)
    {
        for (int i = 0; i < count; i++)
            Pop();

        if (Count == 0)
            _slots = null;
        else if (_slots!.Length > Math.Max(MinSlots, 4L * Count))
            TryResize();
    }

    private bool TryResize()
    {
        try
        {
            Array.Resize(ref _slots, Math.Max(MinSlots, 2 * Count));
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    // A struct, because a store into an array of references is type-checked at run time.
    private struct Slot
    {
        public byte[]? Array;
    }
}
