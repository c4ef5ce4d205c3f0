package filetree

import (
	"slices"

	"sigpost/collections"
	"sigpost/internal/store/filenames"
)

// orderStep leaves room to put later items in between.
const orderStep = 10

// Reorder moves an item by some places among its siblings (negative is up), as
// far as there is room. It rewrites one file where it can, and otherwise few.
func Reorder(c *collections.Collection, itemPath string, by int) error {
	item, err := find(c, itemPath)
	if err != nil {
		return err
	}
	items := slices.Clone(c.Folder(filenames.Parent(itemPath)).Items)
	from := slices.Index(items, item)
	to := min(max(from+by, 0), len(items)-1)
	items = slices.Insert(slices.Delete(items, from, from+1), to, item)

	changes := renumber(items, 1)
	slices.Reverse(items)
	if upwards := renumber(items, -1); len(upwards) < len(changes) {
		changes = upwards
	}
	for _, change := range changes {
		if err := update(c, change.item, nameOf(change.item), change.order); err != nil {
			return err
		}
	}
	return nil
}

type orderChange struct {
	item  collections.Item
	order int
}

// renumber returns the new orders that make items ascend (direction 1) or
// descend (-1), changing only those that are behind their predecessor.
func renumber(items []collections.Item, direction int) []orderChange {
	var changes []orderChange
	rank := func(i int) int { return direction * items[i].Order() }
	previous, ahead := rank(0), 0
	for i := 1; i < len(items); i++ {
		tieHolds := (items[i-1].Path() < items[i].Path()) == (direction > 0)
		if rank(i) > previous || rank(i) == previous && tieHolds {
			previous = rank(i)
			continue
		}
		// Share the room up to the next item that can stay as it is.
		for ahead = max(ahead, i+1); ahead < len(items) && rank(ahead)-previous <= ahead-i; {
			ahead++
		}
		step := orderStep
		if ahead < len(items) {
			step = min(step, (rank(ahead)-previous)/(ahead-i+1))
		}
		previous += step
		changes = append(changes, orderChange{items[i], direction * previous})
	}
	return changes
}

// lastOrder returns the order for a new last item of folder.
func lastOrder(folder *collections.Folder) int {
	if folder == nil || len(folder.Items) == 0 {
		return orderStep
	}
	return folder.Items[len(folder.Items)-1].Order() + orderStep
}

// orderAfter returns an order close behind item's that disturbs no sibling.
func orderAfter(folder *collections.Folder, item collections.Item) int {
	next := slices.Index(folder.Items, item) + 1
	if next == len(folder.Items) {
		return lastOrder(folder)
	}
	return item.Order() + (folder.Items[next].Order()-item.Order())/2
}

// keepsPlace reports whether item would sort where it does under another path.
func keepsPlace(folder *collections.Folder, item collections.Item, newPath string) bool {
	return !slices.ContainsFunc(folder.Items, func(other collections.Item) bool {
		return other != item && other.Order() == item.Order() && (other.Path() < item.Path()) != (other.Path() < newPath)
	})
}
