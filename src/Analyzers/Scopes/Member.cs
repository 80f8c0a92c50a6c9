using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>One operation tree, split into its bodies, with the uses of its variables.</summary>
internal sealed class Member
{
    private readonly Dictionary<IOperation, Body> _byOperation = [];
    private ILookup<ISymbol?, IOperation>? _uses;

    public Member(IOperation root, ISymbol owner, HalfFinder halves)
    {
        (Sources, Facts) = (halves.Sources, halves.Facts);
        Body current = Add(root, owner, null);
        foreach (IOperation operation in root.Descendants())
        {
            if (Bodies.Count > 1)
                current = BodyOf(operation);
            current.Operations.Add(operation);
            HasAliases |= operation.Kind == OperationKind.LocalReference && IsAliased(operation);
            if (operation is IAnonymousFunctionOperation or ILocalFunctionOperation)
                Add(operation, (operation as ILocalFunctionOperation)?.Symbol ?? ((IAnonymousFunctionOperation)operation).Symbol, current);
            else if (operation is ILockOperation statement)
                current.LockStatements.Add(statement);
            else
                halves.Collect(operation, current.Halves);
        }

        if (Bodies.Count == 1)
            return;
        HashSet<Body> dependent = FunctionsThatNeedCallers();
        foreach (Body function in dependent)
            function.InlinedInto = SoleCaller(function, dependent);
    }

    public SourceBodies Sources { get; }

    public LibraryFacts Facts { get; }

    /// <summary>The member's own body first, and each function after the body around it.</summary>
    public List<Body> Bodies { get; } = [];

    public Body Root => Bodies[0];

    public bool HasAliases { get; }

    /// <summary>A test that throws has failed already, and some misuse a pair to see what happens.</summary>
    public bool IsTest => TestCode.Includes(Root.Operation.Syntax);

    /// <summary>Whether a reference or a pointer to the variable is taken, through which it can change unseen.</summary>
    public static bool IsAliased(IOperation use) =>
        use.Parent is IAddressOfOperation
            or IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol.RefKind: RefKind.Ref } };

    public Body BodyOf(IOperation operation) => operation.EnclosingFunction() is { } function ? _byOperation[function] : Root;

    /// <summary>The innermost body that has a piece of syntax, also if that was bound by another semantic model.</summary>
    public Body BodyAround(SyntaxNode node) =>
        Bodies.FindLast(body => body.Operation.Syntax != node && body.Operation.Syntax.Span.Contains(node.Span)) ?? Root;

    public Body? BodyOf(ISymbol owner) => Bodies.Find(body => body.Owner.Is(owner.OriginalDefinition));

    /// <summary>Every reference to a variable or a local function.</summary>
    public IEnumerable<IOperation> UsesOf(ISymbol symbol)
    {
        _uses ??= Bodies.SelectMany(body => body.Operations).ToLookup<IOperation, ISymbol?>(
            operation => operation switch
            {
                ILocalReferenceOperation or IParameterReferenceOperation or IFieldReferenceOperation or IPropertyReferenceOperation =>
                    operation.Variable(),
                IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } call => call.TargetMethod.OriginalDefinition,
                IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction } reference => reference.Method.OriginalDefinition,
                IVariableDeclaratorOperation declarator => declarator.Symbol,
                _ => null,
            },
            SymbolEqualityComparer.Default);
        return _uses[symbol];
    }

    /// <summary>The references that change a variable, apart from its declaration.</summary>
    public IEnumerable<IOperation> WritesTo(ISymbol variable) =>
        UsesOf(variable).Where(use => use.IsChanged() && use.Parent is not IDeclarationExpressionOperation);

    /// <summary>What a local is declared with, if nothing else is ever written to it.</summary>
    public IOperation? SoleValueOf(ISymbol variable) => variable is ILocalSymbol && !WritesTo(variable).Any()
        ? UsesOf(variable).OfType<IVariableDeclaratorOperation>().FirstOrDefault()?.GetVariableInitializer()?.Value
        : null;

    private Body Add(IOperation operation, ISymbol owner, Body? parent)
    {
        Body body = new(this, operation, owner, parent);
        Bodies.Add(body);
        _byOperation[operation] = body;
        return body;
    }

    /// <summary>The local functions that make sense only with their callers, and those that call them, two calls up.</summary>
    private HashSet<Body> FunctionsThatNeedCallers()
    {
        List<Body> functions = Bodies.FindAll(body => body.Operation is ILocalFunctionOperation && !body.IsIterator);
        HashSet<Body> found = [.. functions.Where(SharesWithCallers)];
        for (int level = 0; level < 2; level++)
        {
            IEnumerable<IOperation> calls = found.SelectMany(callee => UsesOf(callee.Owner)).OfType<IInvocationOperation>();
            found.UnionWith([.. calls.Select(BodyOf).Intersect(functions)]);
        }

        return found;
    }

    /// <summary>Whether a local function has half of a pair, or changes a variable of the body around it.</summary>
    private static bool SharesWithCallers(Body function)
    {
        foreach (IGrouping<Pair, HalfUse> uses in function.Halves.GroupBy(use => use.Half.Pair))
        {
            bool isWhole = uses.Key.Has(PairOptions.Scope)
                || (uses.Any(use => use.Half.Role == Role.Open) && uses.Any(use => use.Half.Role == Role.Close));
            bool CallerHas(Role role) => function.Parent!.Halves.Exists(use => use.Half.Pair == uses.Key && use.Half.Role == role);
            if (!isWhole || CallerHas(Role.Open) != CallerHas(Role.Close))
                return true;
        }

        return function.Operations.OfType<ILocalReferenceOperation>().Any(use => !function.Declares(use.Local)
            && (use.IsChanged() || use.Parent is IInvocationOperation { TargetMethod.Name: "Dispose" }));
    }

    /// <summary>
    /// The one body that calls a function, directly or through other local functions;
    /// null if the calls cannot all be followed.
    /// </summary>
    private Body? SoleCaller(Body function, HashSet<Body> dependent)
    {
        HashSet<Body> seen = [], callers = [];
        Stack<Body> pending = new([function]);
        while (pending.Count > 0)
        {
            Body callee = pending.Pop();
            foreach (IOperation use in UsesOf(callee.Owner))
            {
                Body caller = BodyOf(use);
                if (use is not IInvocationOperation || caller == function || (callee.IsAsync && !use.IsAwaited()))
                    return null;
                if (caller == function.Parent || !dependent.Contains(caller))
                    callers.Add(caller);
                else if (seen.Add(caller))
                    pending.Push(caller);
            }
        }

        return callers.Count == 1 ? callers.First() : null;
    }
}
