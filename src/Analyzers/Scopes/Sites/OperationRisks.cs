using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Rates the operations of one flow graph. The graph has copies, in which lambdas, <c>?:</c> and <c>foreach</c> are
/// taken apart, so each is rated by the operation that it was made from.
/// </summary>
internal sealed class OperationRisks
{
    private readonly Dictionary<(SyntaxNode, OperationKind, string?), IOperation> _originals = [];
    private readonly Dictionary<SyntaxNode, IOperation> _loops = [];
    private readonly Dictionary<SyntaxNode, IOperation> _usings = [];
    private readonly Dictionary<(IOperation, bool), Risk> _known = [];
    private readonly BodySites _sites;
    private readonly Risks _risks;
    private readonly CancellationToken _cancel;

    public OperationRisks(BodySites sites, Risks risks, CancellationToken cancel)
    {
        (_sites, _risks, _cancel) = (sites, risks, cancel);
        foreach (IOperation operation in sites.Bodies.SelectMany(body => body.Operations))
        {
            if (operation is IForEachLoopOperation loop)
                _loops[loop.Collection.Syntax] = _loops[loop.LoopControlVariable.Syntax] = loop;
            else if (operation is IUsingOperation { IsAsynchronous: false } block)
                AddUsing(block, block.Resources);
            else if (operation is IUsingDeclarationOperation { IsAsynchronous: false } declaration)
                AddUsing(declaration, declaration.DeclarationGroup);
            else if (operation.Callee() is not null || Risks.IsHiddenCall(operation))
                _originals[KeyOf(operation)] = operation;
        }
    }

    public Risk Of(IOperation copy, bool readsCallees)
    {
        if (!_known.TryGetValue((copy, readsCallees), out Risk risk))
            _known[(copy, readsCallees)] = risk = _sites.IsAskedAgain(copy)
                ? Risk.None
                : IsNativeCallOnMemory(copy)
                ? Risk.Unlikely
                : Rate(OriginalOf(copy), readsCallees);
        return risk;
    }

    private Risk Rate(IOperation operation, bool readsCallees)
    {
        // An undeclared pair gets a warning only for an exception that the body itself catches.
        bool matters = !_sites.AreUndeclared
            || operation.AncestorsInFunction().Any(outer => outer is ITryOperation { Catches.IsEmpty: false });
        return readsCallees && matters ? _risks.Of(operation, _cancel) : _risks.WithoutCallees(operation, _cancel);
    }

    /// <summary>Native code reports failure in its result, and nobody guards a buffer against its library being missing.</summary>
    private bool IsNativeCallOnMemory(IOperation call) =>
        call.Callee()?.IsExtern == true && _sites.Sites.Exists(site => site.Pair.Has(Pairs.PairOptions.Owned));

    private static (SyntaxNode, OperationKind, string?) KeyOf(IOperation operation) =>
        (operation.Syntax, operation.Kind, (operation.Callee() ?? operation.OperatorMethod())?.Name);

    /// <summary>The graph's call to <c>Dispose</c> no longer shows what stands behind an interface.</summary>
    private void AddUsing(IOperation statement, IOperation resources)
    {
        if (resources is IVariableDeclarationGroupOperation { Declarations: [{ Declarators: [var only] }] }
            && only.Symbol.Type.TypeKind == TypeKind.Interface)
            _usings[only.Syntax] = statement;
        else if (resources.Unwrap().Type?.TypeKind == TypeKind.Interface)
            _usings[resources.Syntax] = statement;
    }

    private IOperation OriginalOf(IOperation copy)
    {
        if (copy.IsImplicit && copy.Callee()?.Name == "Dispose" && _usings.TryGetValue(copy.Syntax, out IOperation? statement))
            return statement;
        if (_originals.TryGetValue(KeyOf(copy), out IOperation? original))
            return original;
        bool isPartOfLoop = copy.IsImplicit && copy.Callee() is not null;
        return isPartOfLoop && _loops.TryGetValue(copy.Syntax, out IOperation? loop) ? loop : copy;
    }
}
