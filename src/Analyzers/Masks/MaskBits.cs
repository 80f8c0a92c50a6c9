using GfpScopes.Analyzers.Flow;

namespace GfpScopes.Analyzers.Masks;

/// <summary>How much of reclaim is kept out, from nothing to the most. It names a scope, and what a lock needs.</summary>
internal enum Restriction
{
    None,
    NoFs,
    NoIo,
}

/// <summary>Reads what a set of possible masks allows.</summary>
internal static class MaskBits
{
    public const long Reclaim = 1;
    public const long Io = 2;
    public const long Fs = 4;

    public static IntSet Domain { get; } = IntSet.Between(0, Reclaim | Io | Fs);

    public static Value Kernel { get; } = new(IntSet.Of(Reclaim | Io | Fs), Origin.Literal);

    /// <summary>The scope that the author's mask stands for, over all the values it has at one call.</summary>
    public static Restriction AskedBy(IReadOnlyCollection<Value> masks)
    {
        if (masks.Any(mask => mask.Origin == Origin.Unknown || !mask.Set.IsSmall))
            return Restriction.None;
        Restriction[] asked = masks.Select(AskedBy).OfType<Restriction>().ToArray();
        return asked.Length == 0 || asked.Contains(Restriction.None) ? Restriction.None : asked.Max();
    }

    /// <summary>Whether the code shows that the mask lets reclaim do what <paramref name="needed"/> must keep out.</summary>
    public static bool Breaks(Value mask, Restriction needed)
    {
        bool IsTooWide(long bits) => Of(bits) < needed;

        if (!mask.Set.IsSmall)
            return false;
        return mask.Origin == Origin.Literal ? mask.Set.Members().Any(IsTooWide) : mask.Set.Members().All(IsTooWide);
    }

    /// <summary>What a <c>[ReclaimLock]</c> or a shrinker's <c>Needs</c> with these bits must be protected by.</summary>
    public static Restriction Protecting(long bits) =>
        (bits & Fs) != 0 ? Restriction.NoFs
        : (bits & Io) != 0 ? Restriction.NoIo
        : Restriction.None;

    private static Restriction? AskedBy(Value mask)
    {
        // Of a computed mask, only the bits that are cleared for certain are the author's doing.
        IEnumerable<Restriction?> each = mask.Set.Members().Select(Of);
        return mask.Origin == Origin.Literal && each.Min() != Restriction.None ? each.Max() : each.Min();
    }

    /// <summary>Null for a mask that starts no reclaim at all. One without Io loses Fs too.</summary>
    private static Restriction? Of(long mask) =>
        (mask & Reclaim) == 0 ? null : (mask & Io) == 0 ? Restriction.NoIo : (mask & Fs) == 0 ? Restriction.NoFs : Restriction.None;
}
