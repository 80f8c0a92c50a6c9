namespace GfpScopes.Analyzers.Flow;

/// <summary>The values that something may have. False is 0, true is 1, and null is a number of its own.</summary>
internal sealed class IntSet : IEquatable<IntSet>
{
    private const long NullValue = long.MinValue;

    // Inclusive bounds of sorted ranges that neither overlap nor touch, so that equal sets have equal arrays.
    private readonly long[] _bounds;

    private IntSet(params long[] bounds) => _bounds = bounds;

    public static IntSet Empty { get; } = new();

    public static IntSet All { get; } = new(NullValue, long.MaxValue);

    public static IntSet Null { get; } = Of(NullValue);

    public static IntSet NotNull { get; } = new(NullValue + 1, long.MaxValue);

    public static IntSet False { get; } = Of(0);

    public static IntSet True { get; } = Of(1);

    public static IntSet Boolean { get; } = new(0, 1);

    public static IntSet Positive { get; } = AtLeast(1);

    public static IntSet NotNegative { get; } = AtLeast(0);

    public bool IsEmpty => _bounds.Length == 0;

    public long Min => _bounds[0];

    public long Max => _bounds[^1];

    /// <summary>Whether the members are few enough to compute with one by one.</summary>
    public bool IsSmall => !IsEmpty && Min >= 0 && Max < 8;

    public static IntSet Of(long value) => new(value, value);

    public static IntSet Of(IEnumerable<long> values) => values.Aggregate(Empty, (set, value) => set.Union(Of(value)));

    public static IntSet Between(long min, long max) => min <= max ? new(min, max) : Empty;

    public static IntSet AtLeast(long min) => new(min, long.MaxValue);

    public static IntSet AtMost(long max) => Between(NullValue + 1, max);

    /// <summary>Only for a set that <see cref="IsSmall"/>.</summary>
    public IEnumerable<long> Members()
    {
        for (int i = 0; i < _bounds.Length; i += 2)
        {
            for (long value = _bounds[i]; value <= _bounds[i + 1]; value++)
                yield return value;
        }
    }

    public bool IsSubsetOf(IntSet other)
    {
        int j = 0;
        for (int i = 0; i < _bounds.Length; i += 2)
        {
            while (j < other._bounds.Length && other._bounds[j + 1] < _bounds[i])
                j += 2;
            if (j == other._bounds.Length || other._bounds[j] > _bounds[i] || other._bounds[j + 1] < _bounds[i + 1])
                return false;
        }

        return true;
    }

    public IntSet Intersect(IntSet other)
    {
        if (IsSubsetOf(other))
            return this;
        if (other.IsSubsetOf(this))
            return other;

        List<long> bounds = [];
        for (int i = 0, j = 0; i < _bounds.Length && j < other._bounds.Length;)
        {
            long min = Math.Max(_bounds[i], other._bounds[j]), max = Math.Min(_bounds[i + 1], other._bounds[j + 1]);
            if (min <= max)
                bounds.AddRange([min, max]);
            if (_bounds[i + 1] == max)
                i += 2;
            else
                j += 2;
        }

        return bounds.Count == 0 ? Empty : new(bounds.ToArray());
    }

    public IntSet Complement()
    {
        List<long> bounds = [];
        long next = NullValue;
        for (int i = 0; i < _bounds.Length; i += 2)
        {
            if (_bounds[i] > next)
                bounds.AddRange([next, _bounds[i] - 1]);
            if (_bounds[i + 1] == long.MaxValue)
                return new(bounds.ToArray());
            next = _bounds[i + 1] + 1;
        }

        bounds.AddRange([next, long.MaxValue]);
        return new(bounds.ToArray());
    }

    public IntSet Union(IntSet other) =>
        other.IsSubsetOf(this) ? this : IsSubsetOf(other) ? other : Complement().Intersect(other.Complement()).Complement();

    public bool Equals(IntSet? other) =>
        other is not null && (ReferenceEquals(this, other) || (IsSubsetOf(other) && other.IsSubsetOf(this)));

    public override bool Equals(object? obj) => Equals(obj as IntSet);

    public override string ToString()
    {
        static string Name(long value) =>
            value == NullValue ? "null" : value is NullValue + 1 or long.MaxValue ? "" : FormattableString.Invariant($"{value}");

        IEnumerable<string> ranges = Enumerable.Range(0, _bounds.Length / 2)
            .Select(index => (Min: _bounds[2 * index], Max: _bounds[(2 * index) + 1]))
            .Select(range => range.Min == range.Max ? Name(range.Min) : $"{Name(range.Min)}..{Name(range.Max)}");
        return Equals(NotNull) ? "not null" : $"{{{string.Join(", ", ranges)}}}";
    }

    public override int GetHashCode() => IsEmpty ? 0 : (Min, Max, _bounds.Length).GetHashCode();
}
