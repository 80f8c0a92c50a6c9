using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers.Arrays;

/// <summary>The lengths that arrays come in: eight to each doubling, so that rounding up adds an eighth at most.</summary>
internal static class SizeClasses
{
    public const int MaxArrayLength = 0x7FFFFFC7;

    private const int StepBits = 3;
    private const int Steps = 1 << StepBits;
    private const int LargestExact = 2 * Steps;

    /// <summary>The class of the shortest array that holds that many bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(int size)
    {
        if (size <= LargestExact)
            return size;

        int shift = Log2((uint)size - 1) - StepBits;
        return (shift * Steps) + ((size - 1) >> shift) + 1;
    }

    public static int LengthOf(int sizeClass)
    {
        if (sizeClass <= LargestExact)
            return sizeClass;

        int shift = ((sizeClass - 1) / Steps) - 1;
        return (int)Math.Min((long)(sizeClass - (shift * Steps)) << shift, MaxArrayLength);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Log2(uint value)
    {
#if NET
        return System.Numerics.BitOperations.Log2(value);
#else
        int log = 0;
        while ((value >>= 1) != 0)
            log++;
        return log;
#endif
    }
}
