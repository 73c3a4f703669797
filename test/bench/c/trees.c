// The same keys go into a balanced tree and a hash table, which have to agree.
#include "common.h"

#define KEYS 20000
struct node { uint32_t key; int height; struct node *child[2], *next; };

static struct node nodes[2 * KEYS], *unused, *buckets[4096];

APART static struct node *allocate(uint32_t key) {
  *unused = (struct node){key, 1};
  return unused++;
}

APART static int height(const struct node *node) { return node ? node->height : 0; }

APART static void measure(struct node *node) {
  int left = height(node->child[0]), right = height(node->child[1]);
  node->height = 1 + (left > right ? left : right);
}

APART static struct node *rotate(struct node *node, int side) {
  struct node *risen = node->child[side];
  node->child[side] = risen->child[!side];
  risen->child[!side] = node;
  measure(node), measure(risen);
  return risen;
}

APART static struct node *insert(struct node *node, uint32_t key) {
  if (!node) return allocate(key);
  if (key == node->key) return node;
  int side = key > node->key;
  struct node *child = node->child[side] = insert(node->child[side], key);
  measure(node);
  if (height(child) - height(node->child[!side]) < 2) return node;
  if (height(child->child[!side]) > height(child->child[side])) node->child[side] = rotate(child, !side);
  return rotate(node, side);
}

APART static int is_in_tree(const struct node *node, uint32_t key) {
  while (node && node->key != key) node = node->child[key > node->key];
  return node != 0;
}

APART static struct node **place_of(uint32_t key) {
  uint32_t hash = 0;
  for (int shift = 0; shift < 32; shift += 8) hash = mix(hash, key >> shift & 255);
  struct node **place = &buckets[hash % 4093];
  while (*place && (*place)->key != key) place = &(*place)->next;
  return place;
}

int main(void) {
  for (int round = 0; round < 12; round++) {
    struct node *root = 0;
    unused = nodes;
    memset(buckets, 0, sizeof buckets);
    for (int count = 0; count < KEYS; count++) {
      uint32_t key = random_word() >> 16;
      struct node **place = place_of(key);
      if (!*place) *place = allocate(key);
      root = insert(root, key);
    }
    for (uint32_t key = 0; key < 65536; key += 2)
      if (is_in_tree(root, key) != (*place_of(key) != 0)) return 1;
    if (root->height > 20) return 1;
  }
  return 0;
}
