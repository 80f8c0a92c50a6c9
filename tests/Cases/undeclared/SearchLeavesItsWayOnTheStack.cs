// Correct: after a hit, what has been pushed is the result.
namespace SearchLeavesItsWayOnTheStack;

public interface IWay
{
    void PushNode(Node node);
    void PopNode();
    bool Hits(Node node);
}

public sealed class Node
{
    public bool Find(IWay way)
    {
        way.PushNode(this);
        if (way.Hits(this))
            return true;
        way.PopNode();
        return false;
    }
}
