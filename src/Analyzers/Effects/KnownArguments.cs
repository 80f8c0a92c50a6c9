using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Effects;

/// <summary>The masks and the constant switches that one call passes. A callee is summarised once for each such set.</summary>
internal sealed class KnownArguments : IEquatable<KnownArguments>
{
    private readonly (int Ordinal, Value Value, bool IsMask)[] _known;

    private KnownArguments((int, Value, bool)[] known) => _known = known;

    public static KnownArguments None { get; } = new([]);

    public IEnumerable<Value> Masks => _known.Where(each => each.IsMask).Select(each => each.Value);

    public static KnownArguments Of(IOperation call, Value[] values)
    {
        List<(int, Value, bool)>? known = null;
        int masks = 0;
        foreach (IArgumentOperation argument in call.Arguments())
        {
            if (Allocations.IsMask(argument))
                (known ??= []).Add((argument.Parameter!.Ordinal, values[masks++], true));
            else if (argument.Parameter?.Type.IsBoolean() == true && argument.Value.Number() is { } truth)
                (known ??= []).Add((argument.Parameter.Ordinal, new(IntSet.Of(truth)), false));
        }

        return known is null ? None : new([.. known]);
    }

    /// <summary>The masks that a caller gets by passing none.</summary>
    public static KnownArguments DefaultsOf(IEnumerable<IParameterSymbol> masks) => new([.. masks
        .Where(parameter => parameter is { HasExplicitDefaultValue: true, ExplicitDefaultValue: int })
        .Select(parameter => (parameter.Ordinal, new Value(IntSet.Of((int)parameter.ExplicitDefaultValue!), Origin.Literal), true))]);

    public static KnownArguments FullMasksFor(IEnumerable<IParameterSymbol> masks) =>
        new([.. masks.Select(parameter => (parameter.Ordinal, MaskBits.Kernel, true))]);

    public IReadOnlyList<(ISymbol, Value)> For(IMethodSymbol? method) => _known.Length > 0 && method is not null
        ? [.. _known.Where(each => each.Ordinal < method.Parameters.Length).Select(each => (method.Parameters[each.Ordinal], each.Value))]
        : [];

    public bool Equals(KnownArguments? other) => other is not null && _known.SequenceEqual(other._known);

    public override bool Equals(object? obj) => Equals(obj as KnownArguments);

    public override int GetHashCode() => _known.Aggregate(0, (hash, each) => unchecked((hash * 31) + each.GetHashCode()));
}
