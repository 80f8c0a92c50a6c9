using System.Collections.Concurrent;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Throws;

/// <summary>Tells how likely an operation is to throw, following its callees through the source.</summary>
/// <param name="sources">For reading callees.</param>
/// <param name="dispatch">Finds the targets of virtual calls.</param>
/// <param name="library">Speaks for the callees that have no source.</param>
/// <param name="isPairHalf">A pair's own halves count as unable to throw.</param>
internal sealed class Risks(SourceBodies sources, Dispatch dispatch, Library library, Func<IOperation, bool> isPairHalf)
{
    /// <summary>What lies beyond this many methods, besides one at each depth, is too far off to be blamed on a call.</summary>
    private const int WidestSpread = 6;

    private const int MostDepths = 32;

    private readonly ConcurrentDictionary<IMethodSymbol, Hazards> _own = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IMethodSymbol, Risk> _reached = new(SymbolEqualityComparer.Default);

    public SourceBodies Sources => sources;

    public Dispatch Dispatch => dispatch;

    public Library Library => library;

    /// <summary>Whether an operation with no call written can run code, or fail by itself.</summary>
    public static bool IsHiddenCall(IOperation operation) =>
        operation.OperatorMethod() is not null || HazardReader.OfBuiltIn(operation) != Risk.None || operation.IsSpread();

    public bool IsPairHalf(IOperation call) => isPairHalf(call);

    /// <summary>Whether a call is known not to throw without reading any source.</summary>
    public bool IsHarmless(IOperation call)
    {
        if (call.Callee() is not { ContainingType: { } type } callee || type.IsAnonymousType)
            return true;
        if (call is IObjectCreationOperation && type.IsValueType && callee.IsImplicitlyDeclared)
            return true;

        Behaviour behaviour = library.Of(call);
        bool isSize = call is IPropertyReferenceOperation { Property.Name: "Count" or "Length" } && !call.IsWritten();
        if (isSize && behaviour != Behaviour.Io && (!sources.Owns(callee) || callee.IsOverridable()))
            return true;
        return behaviour == Behaviour.Harmless || callee.IsDroppedFromRelease();
    }

    /// <summary>The risk of the operation itself, without that of its operands.</summary>
    public Risk Of(IOperation operation, CancellationToken cancel)
    {
        Hazards hazards = new HazardReader(this, cancel).OfOperation(operation);
        Risk risk = hazards.Risk;
        foreach (IMethodSymbol callee in hazards.Callees)
        {
            if (risk >= Risk.Likely)
                break;
            risk = Max(risk, _reached.GetOrAdd(callee, method => Search(method, cancel)));
        }

        return risk;
    }

    /// <summary>The least that its risk can be, with every callee in source left unread.</summary>
    public Risk WithoutCallees(IOperation operation, CancellationToken cancel) =>
        new HazardReader(this, cancel).OfOperation(operation).Risk;

    public static Risk Max(Risk first, Risk second) => first > second ? first : second;

    /// <summary>
    /// The more methods a call spreads to,
    /// the surer it is to meet a guard or an event somewhere, and the less that says.
    /// </summary>
    private static Risk EnoughAt(int spread) => spread switch
    {
        <= 1 => Risk.Likely,
        <= 3 => Risk.Likelier,
        _ => Risk.Likeliest,
    };

    /// <summary>A local function is a part of its method, and is bound with it.</summary>
    private static bool IsMember(IMethodSymbol method) => method.MethodKind != MethodKind.LocalFunction;

    /// <summary>
    /// Reads the callees one depth at a time, and stops at the first that is likely to throw.
    /// It takes no other search's answer, so that none depends on the order of asking.
    /// </summary>
    private Risk Search(IMethodSymbol start, CancellationToken cancel)
    {
        HashSet<IMethodSymbol> seen = new(SymbolEqualityComparer.Default) { start };
        HashSet<IMethodSymbol> behindProperty = new(SymbolEqualityComparer.Default);
        Risk risk = Risk.None;
        List<IMethodSymbol> methods = [start];
        for (int depth = 1, read = 0; methods.Count > 0; depth++)
        {
            Risk enough = EnoughAt(seen.Count(IsMember) - depth);
            List<IMethodSymbol> next = [];
            foreach (IMethodSymbol method in methods)
            {
                if ((IsMember(method) && ++read - depth > WidestSpread) || depth > MostDepths)
                    return Risk.Unlikely;
                cancel.ThrowIfCancellationRequested();
                Hazards hazards = _own.GetOrAdd(method, each => new HazardReader(this, cancel).OfMethod(each));
                bool isBehindProperty = behindProperty.Contains(method);
                if (hazards.Risk >= (isBehindProperty ? Risk.Likeliest : enough))
                    return hazards.Risk;
                if (hazards.Risk != Risk.None)
                    risk = Risk.Unlikely;
                IMethodSymbol[] callees = [.. hazards.Callees.Where(seen.Add)];
                next.AddRange(callees);
                if (isBehindProperty || method.AssociatedSymbol is IPropertySymbol)
                    behindProperty.UnionWith(callees);
            }

            methods = next;
        }

        return risk;
    }
}
