namespace GfpScopes.Analyzers.Symbols;

internal static class CollectionExtensions
{
    public static void AddTo<TKey, TValue>(this Dictionary<TKey, List<TValue>> lists, TKey key, TValue value)
    {
        if (!lists.TryGetValue(key, out List<TValue>? list))
            lists[key] = list = new(1);
        list.Add(value);
    }
}
