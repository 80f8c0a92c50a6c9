using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells the timeouts that never expire, and those that never wait, however they are spelled.</summary>
internal static class Timeouts
{
    private const int MostHops = 8;

    /// <summary>
    /// The number that a library calls a timeout is one,
    /// and so is any <c>int</c> of an open that is declared <c>timed</c>.
    /// </summary>
    public static bool IsTimeout(IParameterSymbol? parameter, bool isTimed, SourceBodies sources)
    {
        if (parameter is null || !parameter.Type.IsInteger())
            return parameter?.Type.IsNamed("System", "TimeSpan") == true;
        return isTimed || (!sources.Owns(parameter) && parameter.Name.IndexOf("timeout", StringComparison.OrdinalIgnoreCase) >= 0);
    }

    public static bool IsToken(IParameterSymbol? parameter) => parameter?.Type.IsNamed("Threading", "CancellationToken") == true;

    /// <summary>The expression behind the locals, fields and properties that only ever have one value.</summary>
    public static IOperation Resolve(IOperation timeout, Member member, CancellationToken cancel)
    {
        for (int hops = 0; hops < MostHops && !timeout.ConstantValue.HasValue; hops++)
        {
            IOperation? value = timeout.Variable() switch
            {
                ILocalSymbol local => member.SoleValueOf(local),
                { } other when member.Sources.ValuesOf(other, cancel) is [var only] => only,
                _ => null,
            };
            if (value is null)
                break;
            timeout = value;
        }

        return timeout.Unwrap();
    }

    public static bool IsInfinite(IOperation timeout) =>
        timeout.Number() is -1 or int.MaxValue || IsField(timeout, "Timeout", "InfiniteTimeSpan") || Amount(timeout) == -1;

    public static bool IsZero(IOperation timeout) =>
        timeout.Number() == 0 || timeout is IDefaultValueOperation || IsField(timeout, "TimeSpan", "Zero") || Amount(timeout) == 0;

    private static bool IsField(IOperation timeout, string type, string name) =>
        timeout is IFieldReferenceOperation { Field: var field } && field.Name == name && field.ContainingType.Name == type;

    /// <summary>The sum of the constants in <c>TimeSpan.FromMilliseconds(-1)</c> or <c>new TimeSpan(0, 0, 0, 0, -1)</c>.</summary>
    private static double? Amount(IOperation timeout) => timeout.Callee()?.ContainingType.IsNamed("System", "TimeSpan") == true
        ? timeout.Arguments().Select(argument => argument.Value.Unwrap())
            .Aggregate((double?)0, (sum, part) => sum + (part.Number() ?? part.ConstantValue.Value as double?))
        : null;
}
