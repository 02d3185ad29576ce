"""The queue: holds and review items, and what analysts do about them."""

from fastapi import APIRouter

from netbill.console.pages.queue import actions, listing

router = APIRouter()
router.include_router(listing.router)
router.include_router(actions.router)
