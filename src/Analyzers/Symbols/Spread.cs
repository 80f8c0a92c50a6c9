using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Follows some objects forwards, to the variables, parameters and results that get them. A parameter counts only if
/// every call in sight passes one of them: of a shared helper, the code does not tell which object it has.
/// </summary>
internal sealed class Spread(SourceBodies sources, Dispatch dispatch, CancellationToken cancel)
{
    private const int MostRounds = 4;

    private readonly Usages _usages = new(sources, cancel);
    private readonly HashSet<ISymbol> _shared = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _seen = new(SymbolEqualityComparer.Default);
    private readonly HashSet<SyntaxNode> _passed = [];

    /// <summary>Whether a library call gives an object that stands for its receiver or its argument. Null if none does.</summary>
    public Func<IOperation, bool>? Carries { get; init; }

    public List<ISymbol> Holders { get; } = [];

    /// <summary>Every name that may be a holder's, whether or not it was bound.</summary>
    public List<SimpleNameSyntax> Names { get; } = [];

    /// <summary>The members of libraries that are called on one of the objects, or given it.</summary>
    public List<IOperation> Calls { get; } = [];

    /// <summary>Whether one of the objects goes where it is not followed.</summary>
    public bool Escapes { get; private set; }

    /// <param name="holders">Variables and methods that are known to have the objects.</param>
    /// <param name="values">Expressions that give them.</param>
    public Spread From(IReadOnlyList<ISymbol> holders, IReadOnlyList<IOperation> values)
    {
        Origins origins = new(sources, cancel);
        bool IsShared(IParameterSymbol parameter) =>
            !holders.Any(parameter.Is) && origins.PassedTo(parameter).Any(value => !_passed.Contains(value.Syntax) && !value.IsNull());

        for (int round = 0; round < MostRounds; round++)
        {
            Run(holders, values);
            IParameterSymbol[] shared = [.. Holders.OfType<IParameterSymbol>().Where(IsShared)];
            if (shared.Length == 0)
                return this;
            _shared.UnionWith(shared);
        }

        _shared.UnionWith(Holders.OfType<IParameterSymbol>().Where(parameter => !holders.Any(parameter.Is)));
        Run(holders, values);
        return this;
    }

    private void Run(IReadOnlyList<ISymbol> holders, IReadOnlyList<IOperation> values)
    {
        Holders.Clear();
        Names.Clear();
        Calls.Clear();
        _seen.Clear();
        _passed.Clear();
        foreach (ISymbol holder in holders)
            Add(holder);
        foreach (IOperation value in values)
            Follow(value);
        for (int next = 0; next < Holders.Count; next++)
        {
            cancel.ThrowIfCancellationRequested();
            ISymbol holder = Holders[next];
            foreach (SimpleNameSyntax name in _usages.MayName(holder))
            {
                Names.Add(name);
                if (MayHandOn(name) && _usages.Bind(name, holder) is { } use && !use.IsWritten())
                    Follow(use);
            }
        }
    }

    private bool MayHandOn(SimpleNameSyntax name) =>
        Carries is not null || name.Qualified().Parent is not (LockStatementSyntax or MemberAccessExpressionSyntax);

    private void Add(ISymbol? holder)
    {
        if (holder is null || _shared.Contains(holder))
        {
            Escapes = true;
            return;
        }

        if (!_seen.Add(holder))
            return;
        Holders.Add(holder);
        Escapes |= holder is not (ILocalSymbol or IParameterSymbol) && holder.IsVisibleOutside();
        if (holder is IParameterSymbol parameter && _usages.PropertyOf(parameter) is { } property && _seen.Add(property))
        {
            Holders.Add(property);
            Escapes |= property.IsVisibleOutside();
        }
    }

    private void Follow(IOperation start)
    {
        for (IOperation? value = start; value is not null;)
            value = Step(value);
    }

    /// <summary>Notes where a value goes, and gives the expression around it that has the same object, if one does.</summary>
    private IOperation? Step(IOperation value)
    {
        switch (value.Parent)
        {
            case IConversionOperation { OperatorMethod: null } or IParenthesizedOperation or ICoalesceOperation:
            case IConditionalOperation { Type: not null } or IArrayElementReferenceOperation:
                return value.Parent;
            case IConditionalAccessOperation access:
                return access.WhenNotNull == value
                    ? access
                    : access.WhenNotNull.Descendants().OfType<IConditionalAccessInstanceOperation>().FirstOrDefault();
            case IArgumentOperation { Parameter: { } parameter, Parent: { } call }:
                _passed.Add(value.Syntax);
                return Pass(call, parameter);
            case IInvocationOperation or IMemberReferenceOperation:
                Escapes |= value.Parent is IMethodReferenceOperation;
                return Use(value.Parent);
            case IAssignmentOperation assignment:
                Add(assignment.Target.Variable());
                return assignment;
            case ISymbolInitializerOperation:
                Add(value.StoredIn());
                return null;
            case IReturnOperation exit:
                Add(ResultOf(exit));
                return null;
            default:
                Escapes |= value.Parent is not (IExpressionStatementOperation or IBinaryOperation or IUsingOperation or ILockOperation);
                return null;
        }
    }

    private IOperation? Pass(IOperation call, IParameterSymbol parameter)
    {
        IMethodSymbol[] targets = [.. dispatch.TargetsOf(call).Where(target => parameter.Ordinal < target.Parameters.Length)];
        foreach (IMethodSymbol target in targets)
            Add(target.Parameters[parameter.Ordinal]);
        if (targets.Length > 0)
            return null;
        IOperation? result = Use(call);
        Escapes |= result is null;
        return result;
    }

    private IOperation? Use(IOperation call)
    {
        Calls.Add(call);
        return Carries?.Invoke(call) == true ? call : null;
    }

    private ISymbol? ResultOf(IReturnOperation exit) => exit.EnclosingFunction() switch
    {
        ILocalFunctionOperation function => function.Symbol,
        null when exit.Ancestors().LastOrDefault()?.Owner(cancel) is IMethodSymbol method => method.AssociatedSymbol ?? method,
        _ => null,
    };
}
